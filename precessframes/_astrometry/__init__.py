"""Changes of origin: observers, parallax, light deflection and aberration."""
