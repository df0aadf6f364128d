"""The route for any rational s and any derivative, for all characters at once."""
