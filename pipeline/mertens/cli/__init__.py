"""The commands: arguments and messages only. Each imports what it needs when it runs."""
