"""Section 2 of Languasco and Zaccagnini's paper, on gmpy2 and mpmath. See docs/paper-method.md.

This is the second opinion, so it imports nothing from the fast method.
"""
