"""Tables and plots of the differences between models."""
