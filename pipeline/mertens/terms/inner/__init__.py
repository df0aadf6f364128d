"""Series inside a term, and terms that fall fast. Only a term that needs this folder loads it.

    arithmetic, ranges      the exact work: functions of integers, substitution, finite ranges
    bounds, forms, algebra, estimates, sequences      the one tool: a bound C n^a r^n
    values, expansion, fast      its three uses: at a prime, for all large primes, and with n = p

The proofs are in docs/internals/inner-series.md.
"""
