"""Ephemerides: tables of states whose header gives the frame, origin and time scale."""
