"""Reads what a user asks for: config files and the flags that override them."""
