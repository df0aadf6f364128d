"""From the text of a term to its values at primes and its series in 1/p."""
