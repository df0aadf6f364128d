"""The route for a few real characters, one at a time."""
