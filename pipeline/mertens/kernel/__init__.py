"""Primes, the unit group, and numbers that carry a proven error bound."""
