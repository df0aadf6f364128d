"""Many values of a rational function, added or multiplied as exact fractions before any ball.

An operation on balls takes about a microsecond in Python, and one on short integers in an array
far less. So the values are combined in runs, and each run becomes one ball.
"""

from collections.abc import Iterable
from math import prod
from typing import Any

from flint import arb, fmpz_poly
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.ntheory.primes import Indices
from mertens.terms.pointwise import integer_values
from mertens.terms.syntax import Kind

_RUN = 32  # So many values are combined. Longer integers cost more than the balls that they save.


def combined(
    kind: Kind, numerator: fmpz_poly, denominator: fmpz_poly, primes: Indices
) -> list[arb] | None:
    """Return a few balls whose sum or product is that of the function's values at the primes.

    Return None if one of the primes is a pole or a zero, which needs a closer look.
    """
    a, b = (integer_values(f, primes) for f in (numerator, denominator))
    end = len(primes) // _RUN * _RUN
    runs = (_sums if kind == "sum" else _products)(a[:end], b[:end])
    balls = [arb(x) / y for x, y in (*runs, *zip(a[end:].tolist(), b[end:].tolist(), strict=True))]
    return balls if all(map(arb.is_finite, balls)) and not any(map(arb.is_zero, balls)) else None


def _sums(a: NDArray[Any], b: NDArray[Any]) -> Iterable[tuple[Any, Any]]:
    """Return the sum of each run of the fractions a / b, by adding neighbours again and again."""
    a, b = a.astype(object), b.astype(object)
    for _ in range(_RUN.bit_length() - 1):
        a, b = a[::2] * b[1::2] + a[1::2] * b[::2], b[::2] * b[1::2]
    return zip(a, b, strict=True)


def _products(a: NDArray[Any], b: NDArray[Any]) -> Iterable[tuple[Any, Any]]:
    """Return the product of each run of the fractions a / b."""
    one = 1 if a.dtype == object or b.dtype == object else mpz(1)  # GMP takes words most quickly.
    products = ([int(prod(run, start=one)) for run in x.reshape(-1, _RUN).tolist()] for x in (a, b))
    return zip(*products, strict=True)
