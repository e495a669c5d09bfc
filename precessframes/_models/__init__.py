"""What a model is made of. The published coefficients are in ``_theories``."""
