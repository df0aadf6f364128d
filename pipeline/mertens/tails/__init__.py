"""The L-tails: their formula and its bounds, and a file for each method of computing them."""
