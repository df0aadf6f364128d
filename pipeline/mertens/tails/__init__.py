"""The L-tails, by several routes, each with its bound."""
