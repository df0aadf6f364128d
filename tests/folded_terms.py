"""Series, terms and exact constants from their texts."""

from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries


def series_of(text, kind="sum", **options):
    return PrimeSeries(kind, parse_term(text).tree, **options)


def term_of(text, *case):
    """The term at these values of its symbols. Without p it is an exact constant."""
    return series_of(text).term(case)
