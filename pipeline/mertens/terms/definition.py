"""Turns a series into plain data and back. A provenance keeps that, to notice a change."""

from collections.abc import Mapping, Sequence
from typing import Any

from mertens.records.decimals import Undecided
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import Kind, Syntax, number
from mertens.terms.term import polynomials

_LONGEST_COEFFICIENT_BITS = 8000  # Python's JSON stops at 4300 digits.


def definition(series: PrimeSeries) -> dict[str, Any]:
    """Return the series as data: a rational term as reduced coefficients, any other as text."""
    try:
        pair = None if series.symbols else polynomials(series.term())
    except Undecided:  # The term turns on the value of a Mertens constant.
        pair = None
    data: dict[str, Any] = {"term": str(series.tree)}
    if pair and max(part.height_bits() for part in pair) <= _LONGEST_COEFFICIENT_BITS:
        numerator, denominator = (list(map(int, part.coeffs())) for part in pair)
        data = {"numerator": numerator, "denominator": denominator}
    return data | {"from": series.start} | ({"finite_part": True} if series.finite_part else {})


def defined_by(kind: Kind, data: Mapping[str, Any]) -> PrimeSeries:
    """Return the series for which `definition` gave this data."""
    if "term" in data:
        tree = parse_term(data["term"], is_stored=True).tree
    else:
        numerator, denominator = (_polynomial(data[part]) for part in ("numerator", "denominator"))
        tree = Syntax("*", (numerator, Syntax("/", (denominator,))))
    return PrimeSeries(kind, tree, data["from"], None, data.get("finite_part", False))


def _polynomial(coefficients: Sequence[int]) -> Syntax:
    terms = (
        Syntax("*", (number(c), Syntax("^", (Syntax("p"), number(n)))))
        for n, c in enumerate(coefficients)
        if c
    )
    return Syntax("+", (number(0), *terms))
