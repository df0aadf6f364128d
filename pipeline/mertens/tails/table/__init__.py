"""The route for tables: all characters at once, at whole s. See docs/fast-method.md."""
