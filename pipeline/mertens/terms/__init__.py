"""Takes a term from its text to its values at primes and its series in 1/p."""
