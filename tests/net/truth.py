"""The true value of a sum or a product, by a method that the package does not use.

The primes up to 1000 enter one by one. Above, in each class and for each j, the factor of
log(p)^j / p in the term is a smooth function of t = p^(-1/d). A polynomial in t interpolates it at
Chebyshev's points, and PARI/GP has the sum over the primes of each power of t.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property  # noqa: TID251 - nothing from the package
from itertools import count

from net.primes import BORDER, SCALE, primes_up_to, sums_above, units
from net.trees import DelicateError, Point, Tree, moderate, mp

ACCURACY = mp.mpf(10) ** -38
"""Of a value, or relative to it if it is above 1."""

_POINTS = {1: 18, 2: 34}  # by d
_LEAST_LOG = 7  # It is about log 1000.
_INTERPOLATION_ERROR = ACCURACY / 10**4


@dataclass(frozen=True)
class Shape:
    """Above 1000 a term is a polynomial in log p, and a power series in p^(-1/d), over p."""

    period: int
    """A tabulated modulus, which the modulus and the periods of the symbols divide."""
    d: int = 1
    logs: int = 0
    """The highest power of log p."""
    weights: int = 0
    """The highest power of 1/log p. If the term is a series in it, the later ones do not matter."""


@dataclass(frozen=True)
class Series:
    kind: str
    term: Tree
    shape: Shape | None = None
    """None if the range is finite, or the terms above 1000 are too small to matter."""
    mod: int = 1
    classes: tuple[int, ...] = (0,)
    start: int = 2
    stop: int | None = None
    finite_part: bool = False

    def __repr__(self):
        """As it stands in a formula."""
        options = [f"mod={self.mod}, class={list(self.classes)}"] * (self.mod > 1)
        options += [f"from={self.start}"] * (self.start != 2)
        options += [f"to={self.stop}"] * (self.stop is not None)
        options += ["finite_part=true"] * self.finite_part
        return f"{self.kind}({', '.join([self.term.text, *options])})"

    def of_class(self, a):
        return replace(self, classes=(a,))

    @cached_property
    def value(self):
        """The finite part, if it diverges. Raises UndefinedError and DelicateError."""
        primes = primes_up_to(BORDER if self.stop is None else self.stop)
        terms = [_term_at(self.term, p) for p in primes if p >= self.start and self._holds(p)]
        large = mp.fsum(
            c * sums_above(self.shape.period, BORDER, 1 + Fraction(n, self.shape.d), j)[a]
            for a, by_j in self._polynomials.items()
            for j, polynomial in enumerate(by_j, -self.shape.weights)
            for n, c in enumerate(polynomial)
        )
        if self.kind == "sum":
            return mp.fsum(terms) + large / SCALE
        if any(0 < abs(term) < 1e-30 for term in terms):
            raise DelicateError
        return mp.fprod(terms) * mp.exp(large / SCALE)

    @property
    def diverges(self):
        """Just if, for some j >= 0, the classes' coefficients of log(p)^j / p do not cancel."""
        by_class = (
            [polynomial[0] for polynomial in by_j[self.shape.weights :]]
            for by_j in self._polynomials.values()
        )
        return any(abs(mp.fsum(column)) > 1e-25 for column in zip(*by_class, strict=True))

    def _holds(self, p):
        return any((p - a) % self.mod == 0 for a in self.classes)

    @cached_property
    def _polynomials(self):
        """By class mod the period, one for each j."""
        if not self.shape:
            return {}
        assert self.stop is None
        assert self.start <= BORDER
        assert self.shape.period % self.mod == 0
        found, by_symbols = {}, {}
        for a in filter(self._holds, units(self.shape.period)):
            prime = large_prime(a, self.shape.period) if self.term.symbols else 0
            alike = by_symbols.setdefault(tuple(f(prime) for f in self.term.symbols), prime)
            found[a] = _interpolated(self.kind, self.term, self.shape, alike)
        return found


@cache
def large_prime(a, q):
    return next(n for n in count(a + q * BORDER, q) if all(n % r for r in primes_up_to(BORDER)))


@cache
def _term_at(term, p):
    return moderate(term, _point(p))


_point = cache(Point.at)


@cache
def _interpolated(kind, term, shape, prime):
    def by_log_power(t):
        p = t**-shape.d
        xs = [mp.mpf(_LEAST_LOG + i) for i in range(shape.weights + shape.logs + 1)]
        values = [term.at(Point(p, x, prime, margin=0)) for x in xs]
        if kind == "product":
            if min(values) < 0.5:
                raise DelicateError
            values = list(map(mp.log, values))
        values = [value * x**shape.weights for x, value in zip(xs, values, strict=True)]
        return [p * c for c in _through(xs, values)]

    ts, end = _chebyshev_points(shape.d)
    polynomials = [_through(ts, own) for own in zip(*map(by_log_power, ts), strict=True)]
    for polynomial, value in zip(polynomials, by_log_power(end), strict=True):
        fitted = mp.fsum(c * end**n for n, c in enumerate(polynomial))
        if abs(fitted - value) > _INTERPOLATION_ERROR:  # which is largest at the ends
            raise DelicateError
    return polynomials


@cache
def _chebyshev_points(d):
    """Between 0 and the t of p = 1000, and then that t."""
    end, n = 1 / mp.root(BORDER, d), _POINTS[d]
    return [end * mp.sinpi(mp.mpf(2 * i + 1) / (4 * n)) ** 2 for i in range(n)], end


def _through(xs, ys):
    """The coefficients of the polynomial through these points, by Newton's differences."""
    c = list(ys)
    for step in range(1, len(c)):
        for i in reversed(range(step, len(c))):
            c[i] = (c[i] - c[i - 1]) / (xs[i] - xs[i - step])
    for step in reversed(range(len(c) - 1)):
        for i in range(step, len(c) - 1):
            c[i] -= xs[step] * c[i + 1]
    return c
