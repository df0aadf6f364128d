"""The public functions. docs/python.md shows them in use."""
