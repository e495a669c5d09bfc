"""Transforms between the frames, and their place in astropy's graph."""
