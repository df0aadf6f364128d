"""The integral method: the tails with j < 0, of one real character or of all. With m = -j,

    T_j(chi, s) = U_m(s) - the terms of p <= X,    U_0 = log L,    U_m(s) = int_s^oo U_(m-1)(x) dx.

Far to the right, each U_m is the terms of p <= X. From there it is carried toward 1 in pieces. On
each piece log L is a Taylor polynomial, and its integrals serve every s and every m. Only the
changes of log L enter, so there is no branch to choose. See docs/internals/log-weights.md.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb

from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball
from mertens.balls.series import coefficients, series_length
from mertens.cost import integral_method
from mertens.errors import InputError, ProofError
from mertens.limits import MAX_MODULUS
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, Exponent, TailId, Tails
from mertens.tails import formula
from mertens.tails.bounds import tail_size
from mertens.tails.integral_bounds import has_no_zero, log_l_size, taylor_remainder
from mertens.tails.integral_characters import AllCharacters, Characters, RealCharacter
from mertens.tails.task import TailTask

seconds_at, cheapest_cutoff = integral_method.seconds_at, integral_method.cheapest_cutoff

_SHARE_OF_DISTANCE = Fraction(15, 16)  # A disc reaches so far from its centre toward 1.
_TERMS_AT_ONE = 24  # So many terms of the series at 1 are used to show that L has no zero.
_MOST_HALVINGS = 60
_SPARE_BITS = 4  # A tail is rounded within 2^4 ulps.

Integrals = dict[int, list[acb]]
"""For each m, this holds U_m at one point, with a value for each character."""


class Piece(NamedTuple):
    """The interval from `right` down to `right` - `width`."""

    right: Fraction
    width: Fraction
    size: arb
    """This bounds the logarithm on the disc around `right` whose radius is three widths."""


@dataclass(frozen=True, kw_only=True)
class IntegralTask(TailTask):
    """All its tails have one `character`."""

    end: int
    """The integrals start at this x, where the primes above X no longer matter."""
    length: int
    """Each Taylor polynomial has so many terms."""
    working_bits: int

    def evaluate(self) -> list[Tails]:
        [q], d = self.moduli, self.ids[0].character
        characters = RealCharacter(q, d) if d else AllCharacters(q)
        js_at: dict[Exponent, list[int]] = defaultdict(list)
        for tail in self.ids:
            js_at[tail.s].append(tail.j)
        tails = []
        with precision(self.working_bits):
            for s, U in self._integrals(characters, js_at):
                for j, small in zip(js_at[s], characters.terms(self.X, s, js_at[s]), strict=True):
                    tail = TailId(s, j, d)
                    differences = [u - x for u, x in zip(U[-j], small, strict=True)]
                    T = characters.stored(differences, self.bits)
                    if s >= 2:
                        formula.check_cancellation(self, tail, T)
                    tails.append(Tails.of(tail, T))
        return tails

    def _integrals(
        self, characters: Characters, js_at: dict[Exponent, list[int]]
    ) -> Iterator[tuple[Exponent, Integrals]]:
        """Yield each s, from the largest down, with the U_m that are wanted there."""
        waiting = sorted(js_at)
        if waiting[-1] >= self.end:
            raise ProofError("the integrals must start to the right of every s")
        at_right = self._at_end(characters)
        for piece in pieces(characters, self.end, waiting[:2]):
            left = piece.right - piece.width
            inside: dict[Exponent, Integrals] = {}
            while waiting and waiting[-1] >= left:
                s = waiting.pop()
                inside[s] = {-j: [] for j in js_at[s]}
            at_left: Integrals = {m: [] for m in at_right}
            points = [(as_ball((piece.right - s) / piece.width), U) for s, U in inside.items()]
            for place, change in enumerate(changes_of_log(characters, piece, self.length)):
                polynomial = change
                for m, known in at_right.items():
                    polynomial = polynomial.integral() * as_ball(piece.width) if m else polynomial
                    polynomial += known[place]
                    for t, U in [(arb(1), at_left), *points]:
                        if m in U:
                            U[m].append(polynomial(t))
            if left == 1 and characters.has_principal:
                for m, values in inside[1].items():
                    values[0] += share_of_pole(piece.width, m)
            yield from inside.items()
            at_right = at_left

    def _at_end(self, characters: Characters) -> Integrals:
        """Return every U_m at the end: the terms of p <= X, within the size of a tail."""
        js = range(0, min(tail.j for tail in self.ids) - 1, -1)
        return {
            -j: [x + _within(tail_size(self.X, self.end, j)) for x in small]
            for j, small in zip(js, characters.terms(self.X, self.end, js), strict=True)
        }


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    """Return one task for each character, since all its tails share their pieces."""
    by_character: dict[int, Demand] = defaultdict(dict)
    for tail, accuracy in demand.items():
        by_character[tail.character][tail] = accuracy
    return [_task(moduli, X, d, own) for d, own in by_character.items()]


def _task(moduli: tuple[int, ...], X: int, d: int, demand: Demand) -> IntegralTask:
    if abs(d) > MAX_MODULUS:
        raise InputError(
            f"with weights 1/log p, the conductor of a symbol is at most {MAX_MODULUS:,}, "
            f"not {abs(d):,}"
        )
    [q], ids, bits = moduli, tuple(demand), max(demand.values()) + _SPARE_BITS
    phi = totient(abs(d) or q)
    end, length, working_bits = integral_method.parameters(phi, X, ids, bits)
    return IntegralTask(
        moduli=moduli,
        X=X,
        bits=bits,
        ids=ids,
        end=end,
        length=length,
        working_bits=working_bits,
        cost=integral_method.cost(phi, X, ids, bits),
    )


def pieces(characters: Characters, end: int, least: Sequence[Exponent]) -> Iterator[Piece]:
    """Yield the pieces from `end` down to the two least s. One that reaches 1 holds no other."""
    stop = Fraction(least[0])
    if least[0] == 1:
        stop = min([1 + zero_free_radius(characters) / 4, *map(Fraction, least[1:])])
    right = Fraction(end)
    while right > stop:
        radius = _SHARE_OF_DISTANCE * (right - 1)
        width = min(radius / 3, right - stop)
        yield Piece(right, width, log_l_size(right - radius))
        right -= width
    if least[0] == 1:
        yield Piece(stop, stop - 1, arb.const_log2())


def zero_free_radius(characters: Characters) -> Fraction:
    """Return a radius within which each G(1 + h) stays nearer to G(1) than |G(1)| / 2."""
    radius = Fraction(1, 4)
    for series in characters.series_at_one(_TERMS_AT_ONE):
        while not has_no_zero(series, characters.phi, radius):
            radius /= 2
            if radius * 2**_MOST_HALVINGS < 1:
                raise ProofError("L(s, chi) is not shown to have no zero near s = 1")
    return radius


def changes_of_log(characters: Characters, piece: Piece, length: int) -> Iterator[acb_poly]:
    """Yield, for each character, log L(right - width t) - log L(right) for 0 <= t <= 1.

    The constant term holds the rest of the series. On the piece that reaches 1, the principal
    character has (x - 1) L in place of L.
    """
    rest = _within(taylor_remainder(piece.size, length))
    has_pole = characters.has_principal and piece.right - piece.width == 1
    for place, L in enumerate(characters.series(piece.right, -piece.width, length)):
        with series_length(length):
            series = acb_series(L, prec=length) / L[0]
            if has_pole and place == 0:
                series *= acb_series([1, -1], prec=length)
            change = acb_poly([rest, *coefficients(series.log(), length)[1:]])
        yield change


def share_of_pole(width: Fraction, m: int) -> arb:
    """Return the m-fold integral of -log((x - 1) / width), from 1 + width down to 1."""
    return as_ball(width) ** m / (m * factorial(m))


def _within(bound: arb) -> acb:
    return acb(arb(0, bound), arb(0, bound))
