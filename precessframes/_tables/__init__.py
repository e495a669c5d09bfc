"""People's tables of positions and states: reading them, and writing results."""
