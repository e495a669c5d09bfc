"""Reading and writing tables, with one module for each format."""
