"""A series as plain data, which a provenance keeps so that a changed definition is noticed."""

from collections.abc import Mapping, Sequence
from typing import Any

from mertens.terms.folding import Computed
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import Kind, Syntax, number
from mertens.terms.term import polynomials

_LONGEST_COEFFICIENT_BITS = 8000  # JSON stops at 4300 digits


def definition(series: PrimeSeries) -> dict[str, Any]:
    """A rational function by its coefficients in lowest terms, and any other term as text."""
    pair = None if series.symbols else polynomials(series.term())
    found: dict[str, Any] = {"term": str(series.tree)}
    if pair and max(part.height_bits() for part in pair) <= _LONGEST_COEFFICIENT_BITS:
        top, bottom = (list(map(int, part.coeffs())) for part in pair)
        found = {"numerator": top, "denominator": bottom}
    return found | {"from": series.start} | ({"finite_part": True} if series.finite_part else {})


def defined_by(kind: Kind, data: Mapping[str, Any], computed: Computed) -> PrimeSeries:
    if "term" in data:
        tree = parse_term(data["term"], is_stored=True).tree
    else:
        top, bottom = (_polynomial(data[part]) for part in ("numerator", "denominator"))
        tree = Syntax("*", (top, Syntax("/", (bottom,))))
    return PrimeSeries(kind, tree, computed, data["from"], None, data.get("finite_part", False))


def _polynomial(coefficients: Sequence[int]) -> Syntax:
    terms = (
        Syntax("*", (number(c), Syntax("^", (Syntax("p"), number(n)))))
        for n, c in enumerate(coefficients)
        if c
    )
    return Syntax("+", (number(0), *terms))
