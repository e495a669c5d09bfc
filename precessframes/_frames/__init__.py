"""The machinery behind ``precessframes.frames``."""
