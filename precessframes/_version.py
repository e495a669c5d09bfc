"""The version, apart from the package's interface so that any layer may import it."""

__version__ = "0.7.0"
