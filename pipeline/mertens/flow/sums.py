"""The two ways to sum over the large primes: by all characters, or by a few real ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, log2

from mertens.caching import cached_property
from mertens.cost import real_route, series_route, table_route, thresholds
from mertens.cost.model import Outline
from mertens.flow.routes import table_bits
from mertens.flow.supply import Sum
from mertens.ntheory.primes import totient
from mertens.terms.expansion import PILOT_EXPONENT, Expansion

_MOST_SIGN_BITS = 224


@dataclass(frozen=True)
class WeighedSum(Sum):
    check_bits: Callable[[int], None]
    prime_seconds: float = 0

    def before_weights(self, last: int) -> None:
        self.check_bits(self.accuracy + self._size_bits + ceil(last * log2(self._likely_growth)))

    @cached_property
    def outline(self) -> Outline:
        density = max(map(tails_per_unit, self.expansions))
        order = max(part.j for part in self.expansions) + 1
        accuracy = self.accuracy + self._size_bits * (self._size_bits > 8)
        self.check_bits(accuracy)
        return Outline(
            self.rounded_phi,
            accuracy,
            self._likely_growth,
            self.least_cutoff,
            density,
            order,
            self.prime_seconds,
        )

    @property
    def _likely_growth(self) -> float:
        """About the true one, which is half the proven one. A power of 2, to share the choice."""
        return int(2 ** round(log2(max(1, self.growth / 2))))

    @property
    def _size_bits(self) -> int:
        return max(ceil(part.size).bit_length() for part in self.expansions)

    @property
    def _lost_bits(self) -> int:
        """To the size of the weights and of the tails, which the small primes then cancel."""
        return (
            self.outline.accuracy
            - self.accuracy
            + 8 * (self.outline.order - 1)
            + 2 * (self.growth.bit_length() - 2) * (self.growth > 2)
        )


class AllCharacters(WeighedSum):
    def cheapest_cutoff(self) -> int:
        is_whole = self.outline.order == 1 and all(part.d == 1 for part in self.expansions)
        return (table_route if is_whole else series_route).cheapest_cutoff(self.outline)  # type: ignore[no-any-return]

    def assembly_bits(self) -> int:
        return table_bits(self.q, self.rounded_phi, self.accuracy + self._lost_bits)


@dataclass(frozen=True)
class RealCharacters(WeighedSum):
    discriminants: tuple[int, ...] = (1,)

    @property
    def needs_branch(self) -> bool:
        return False

    def cheapest_cutoff(self) -> int:
        characters = tuple((d, totient(abs(d))) for d in self.discriminants)
        return real_route.cheapest_cutoff(self.outline, characters)

    def assembly_bits(self) -> int:
        return self.accuracy + self._lost_bits + 16


def rounded_phi(q: int, accuracy: int) -> int:
    """A power of two, at least phi(q). Small moduli get few, so that they share their tables."""
    floors = [phi for bits, phi in thresholds.LEAST_ROUNDED_PHI if accuracy < bits]
    if floors and q <= thresholds.LARGEST_SHARED_MODULUS:
        floors.append(q // 2)
    return 1 << (max([totient(q), *floors]) - 1).bit_length()


def table_accuracy(
    q: int, accuracy: int, extra_bits: int, expansions: Sequence[Expansion]
) -> tuple[int, int]:
    """For all classes to be decided together, and how many of those bits are only for their signs.

    The least prime of a class may be near q log(q)^2, and its term is then all that shows the sign.
    """
    least_prime_bits = q.bit_length() + 2 * log2(q.bit_length())
    slowest = max(map(leading_exponent, expansions))
    for_signs = min(ceil(slowest * least_prime_bits) + 4, _MOST_SIGN_BITS) + extra_bits
    for_digits = accuracy + rounded_phi(q, accuracy).bit_length() - 1
    return max(for_digits, for_signs), max(0, for_signs - for_digits)


def leading_exponent(part: Expansion) -> float:
    return min(part.first_exponents, default=PILOT_EXPONENT * part.d) / part.d


def tails_per_unit(part: Expansion) -> float:
    """Near the end of the pilot, where sums of exponents have begun to fill the grid."""
    pilot = part.first_exponents
    return max(0.5, sum(n > (PILOT_EXPONENT - 2) * part.d for n in pilot) / 2)
