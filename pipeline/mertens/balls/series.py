"""The border with FLINT's power series, whose greatest length is a setting of the whole process."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import arb, arb_series, ctx, fmpq

from mertens.balls.precision import GUARD_BITS, precision
from mertens.errors import ProofError


@contextmanager
def series_length(count: int) -> Iterator[None]:
    """Work to `count` terms, and restore the caller's setting afterwards."""
    with precision(ctx.prec - GUARD_BITS):  # This takes the lock.
        before, ctx.cap = ctx.cap, count
        try:
            yield
        finally:
            ctx.cap = before


def coefficients(series: Any, count: int) -> list[Any]:
    """Return the first `count` coefficients, with the zeros at the end that FLINT omits."""
    if series.prec < count:
        raise ProofError("a power series was cut short: has another thread set flint.ctx.cap?")
    found = series.coeffs()[:count]
    return found + [(arb if isinstance(series, arb_series) else fmpq)(0)] * (count - len(found))  # type: ignore[no-any-return]


def is_exact_zero(x: fmpq | arb) -> bool:
    """Return whether x is exactly 0. In python-flint 0.9, fmpq.is_zero is never true."""
    return bool(x == 0)
