"""Sums and products over the primes of a residue class, assembled from the L-tails."""
