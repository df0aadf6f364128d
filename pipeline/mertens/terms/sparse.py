"""Provides short polynomials with exact real coefficients, to settle a term's leading behaviour."""

from collections.abc import Mapping

from mertens.terms.reals import ZERO, Real, TooLargeError

_MOST_PRODUCTS = 20_000


class SparsePolynomial:
    """Holds the coefficients that are not 0. Its methods are named as in FLINT's polynomials."""

    def __init__(self, coefficients: Mapping[int, Real]) -> None:
        self.coefficients = {n: c for n, c in sorted(coefficients.items()) if c}

    def __add__(self, other: "SparsePolynomial") -> "SparsePolynomial":
        sums = {n: self.coefficients.get(n, ZERO) + c for n, c in other.coefficients.items()}
        return SparsePolynomial(self.coefficients | sums)

    def __mul__(self, factor: Real) -> "SparsePolynomial":
        return SparsePolynomial({n: c * factor for n, c in self.coefficients.items()})

    def times(self, other: "SparsePolynomial", count: int) -> "SparsePolynomial":
        """Return the product's terms below t^count."""
        sizes = (sum(len(c.terms) for c in x.coefficients.values()) for x in (self, other))
        if next(sizes) * next(sizes) > _MOST_PRODUCTS:
            raise TooLargeError("its leading terms are too many to be worked out exactly")
        product: dict[int, Real] = {}
        for m, a in self.coefficients.items():
            for n, b in other.coefficients.items():
                if m + n < count:
                    product[m + n] = product.get(m + n, ZERO) + a * b
        return SparsePolynomial(product)

    def truncate(self, count: int) -> "SparsePolynomial":
        return SparsePolynomial({n: c for n, c in self.coefficients.items() if n < count})

    def left_shift(self, places: int) -> "SparsePolynomial":
        return SparsePolynomial({n + places: c for n, c in self.coefficients.items()})

    def right_shift(self, places: int) -> "SparsePolynomial":
        return SparsePolynomial(
            {n - places: c for n, c in self.coefficients.items() if n >= places}
        )
