"""Earth-orientation data: reading files, interpolating, and the table in force."""
