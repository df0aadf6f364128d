"""From the Taylor series of L(s + h) to the derivatives of its logarithm."""

from collections.abc import Sequence
from math import factorial
from typing import Any

from flint import arb, arb_series

from mertens.balls.series import coefficients, series_length


def log_derivatives(series: Sequence[Any]) -> list[Any]:
    """(-d/dh)^j log L for j = 1, 2, ..., from L' = L (log L)'. The entries may be arrays."""
    slopes: list[Any] = []  # the coefficients of (log L)'
    for n in range(1, len(series)):
        total = series[n] * n if n > 1 else series[1]
        for m, slope in enumerate(slopes, 1):
            total = total - slope * series[n - m]
        slopes.append(total / series[0])
    return [slope * (-((-1) ** m) * factorial(m)) for m, slope in enumerate(slopes)]


def without_pole(q: int, phi: int, regular: Sequence[arb]) -> list[arb]:
    """e^gamma h L(1 + h, chi_0), from the sum of the class sums, which lack phi q^-(1+h) / h.

    Its logarithm and that one's derivatives are the finite parts.
    """
    order = len(regular)
    with series_length(order):
        pole = phi * (arb_series([-1, -1], prec=order) * arb(q).log()).exp()
        whole = pole + arb_series([0, *regular[:-1]], prec=order)
        return coefficients(whole * arb.const_euler().exp(), order)
