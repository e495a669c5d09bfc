"""Where the observer is, and how it moves."""
