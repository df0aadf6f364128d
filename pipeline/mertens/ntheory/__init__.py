"""Number theory in exact integers: primes, sieves, unit groups and real characters."""
