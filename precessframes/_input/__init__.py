"""From users' dates, positions, quantities and names to plain values."""
