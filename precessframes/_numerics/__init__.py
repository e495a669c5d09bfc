"""Series and rotations: NumPy alone, in radians and Julian centuries of TT."""
