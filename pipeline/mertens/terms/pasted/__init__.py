"""Rewrites the notations of the OEIS, LaTeX, PARI/GP and Mathematica to our standard spelling."""
