"""Geometry on plain arrays, in radians, metres and seconds: no Time, no tables."""
