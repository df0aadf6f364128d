"""Which tails a sum over primes needs, with which exact weights, and to what accuracy."""
