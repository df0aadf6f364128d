"""Checks of result files against their checksums, the identities and fresh computations."""
