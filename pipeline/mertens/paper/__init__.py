"""Section 2 of Languasco and Zaccagnini's paper, on gmpy2 and mpmath.

This is the second opinion, so it imports nothing from the fast method.
docs/internals/paper-method.md has its bounds.
"""
