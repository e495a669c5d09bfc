"""The table code of 0.5, while its replacement is built beside it."""
