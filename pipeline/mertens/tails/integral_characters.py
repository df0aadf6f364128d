"""The characters of the integral method: their L-series, and their terms at the small primes.

Each list has a complex number, or a series, for each character. A principal one comes first.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, log2

from flint import acb, arb, arb_series, ctx

from mertens import kernel
from mertens.balls.precision import GUARD_BITS, precision
from mertens.balls.scaled import as_ball, from_ulps, in_ulps
from mertens.balls.series import coefficients, series_length
from mertens.ntheory.characters import character_values
from mertens.ntheory.units import unit_group
from mertens.records.columns import Column
from mertens.records.tails import Exponent


class Characters(ABC):
    """Some characters with one period. All is worked out at the precision in force."""

    def __init__(self, period: int, has_principal: bool) -> None:
        self._group = unit_group(period)
        self.phi, self.has_principal = self._group.size, has_principal

    @abstractmethod
    def series(self, x: Fraction, step: Fraction, length: int) -> Iterator[list[acb]]:
        """Yield the coefficients of L(x + step t). At x = 1 the classes lack their common pole."""

    @abstractmethod
    def terms(self, X: int, s: Exponent, js: Sequence[int]) -> list[list[acb]]:
        """Return, for each j, the terms of (-d/ds)^j log L that are not in the tail above X."""

    @abstractmethod
    def stored(self, values: Sequence[acb], bits: int) -> Column:
        """Return the values in the form in which tails are stored."""

    def series_at_one(self, length: int) -> Iterator[list[acb]]:
        """Yield the coefficients of L(1 + h), or of h L(1 + h) for the principal character."""
        q = self._group.q
        for place, L in enumerate(self.series(Fraction(1), Fraction(1), length)):
            if place == 0 and self.has_principal:  # h times its pole is phi q^-(1+h).
                pole = _powers(q, Fraction(1), Fraction(1), length)
                yield [self.phi * a + b for a, b in zip(pole, [acb(0), *L], strict=False)]
            else:
                yield L

    def _class_sums(self, x: Fraction, step: Fraction, length: int) -> Iterator[list[arb]]:
        """Yield, for each class, the coefficients of its sum of n^-(x + step t)."""
        q = self._group.q
        # The two factors cancel, and the sizes of the terms of each add up to q^|step|.
        # Arb's errors grow likewise, with its number of direct terms in place of q.
        bits = _bits() + ceil(abs(step) * log2(q * q * _bits()))
        with precision(bits):
            scale = arb_series(_powers(q, x, step, length), prec=length)
            w = arb_series([as_ball(x), as_ball(step)], prec=length)
        for a in self._group.units.tolist():
            with precision(bits), series_length(length):
                sums = coefficients(scale * w.zeta(arb(a or q) / q, deflate=x == 1), length)
            yield sums


class RealCharacter(Characters):
    """The primitive character (d | .), whose tails also lack the primes that divide q."""

    def __init__(self, q: int, d: int) -> None:
        super().__init__(abs(d), has_principal=d == 1)
        self._q, self._d = q, d

    def series(self, x: Fraction, step: Fraction, length: int) -> Iterator[list[acb]]:
        signs, total = character_values(self._d, self._group.units).tolist(), [arb(0)] * length
        for sign, sums in zip(signs, self._class_sums(x, step, length), strict=True):
            total = [a + b if sign > 0 else a - b for a, b in zip(total, sums, strict=True)]
        yield list(map(acb, total))

    def terms(self, X: int, s: Exponent, js: Sequence[int]) -> list[list[acb]]:
        return [[acb(x)] for x in kernel.real_euler_sums(self._q, self._d, X, s, js)]

    def stored(self, values: Sequence[acb], bits: int) -> Column:
        return in_ulps([values[0].real], bits)


class AllCharacters(Characters):
    """One of each pair of conjugate characters mod q."""

    def __init__(self, q: int) -> None:
        super().__init__(q, has_principal=True)
        self._groups = kernel.unit_groups((q,))
        conjugates = self._groups.power_map(-1).tolist()
        self._pairs = [(own, other) for own, other in enumerate(conjugates) if own <= other]

    def series(self, x: Fraction, step: Fraction, length: int) -> Iterator[list[acb]]:
        by_power = zip(*self._class_sums(x, step, length), strict=True)
        columns = kernel.transform(self._groups, [in_ulps(sums, _bits()) for sums in by_power])
        assert isinstance(columns, list)
        yield from map(list, zip(*map(self._complex, columns), strict=True))

    def terms(self, X: int, s: Exponent, js: Sequence[int]) -> list[list[acb]]:
        return list(map(self._complex, kernel.prime_power_sums(self._group, X, 0, s, js, _bits())))

    def stored(self, values: Sequence[acb], bits: int) -> Column:
        balls = [arb(0)] * self.phi
        for (own, other), z in zip(self._pairs, values, strict=True):
            balls[other], balls[own] = z.real - z.imag, z.real + z.imag
        return in_ulps(balls, bits)

    def _complex(self, column: Column) -> list[acb]:
        """Return the numbers z, from a vector of Re z + Im z."""
        values, error, bits = list(column.values), 2 * column.error, column.bits + 1
        return [
            acb(
                from_ulps(values[own] + values[other], error, bits),
                from_ulps(values[own] - values[other], error, bits),
            )
            for own, other in self._pairs
        ]


def _powers(q: int, x: Fraction, step: Fraction, length: int) -> list[arb]:
    """Return the coefficients of q^-(x + step t)."""
    with series_length(length):
        w = arb_series([as_ball(x), as_ball(step)], prec=length)
        return coefficients((-w * arb(q).log()).exp(), length)


def _bits() -> int:
    """Return the precision in force, without its guard bits."""
    return int(ctx.prec) - GUARD_BITS
