"""The fast method's L-tails, for all characters at once. See docs/fast-method.md."""
