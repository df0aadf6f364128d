"""Sums over primes and their powers, by residue class or with a real character."""
