"""Where the tails of a sum come from: the store first, and the cost model only if that has none.

A tail depends on nothing but its modulus, its cutoff and its index. So all stored blocks with one
cutoff form a set, whatever their precision, their route and the way that they were split.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import log2

from mertens.flow.routes import Order, order_tails
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, Index, Stock
from mertens.terms.expansion import Expansion
from mertens.weights.demand import demand, last_exponent
from mertens.weights.weights import Weights

_SLACK_BITS = 6
"""A stored tail may miss its target by so much: the target has ten bits to spare."""
_MOST_LENGTHENING = 3
"""A stored cutoff is passed over if it needs so many times the tails of the model's own."""


@dataclass(frozen=True)
class Supply:
    cutoff: int
    last: int
    """K: the weights are worked out for s <= K."""
    bits: int
    """Of the assembly."""
    count: int
    """Of the indices wanted."""
    order: Order
    reused: dict[Stock, frozenset[Index]] = field(default_factory=dict)

    @property
    def seconds(self) -> float:
        return self.order.setup.seconds + sum(block.price.seconds for block in self.order.blocks)

    def parameters(self, q: int) -> dict[str, int | str]:
        own = {
            k: v for block in self.order.blocks[:1] for k, v in block.key.items() if k != "method"
        }
        return {"q": q, "bits": self.bits, "X": self.cutoff} | own | {"K": self.last}


@dataclass(frozen=True)
class Sum(ABC):
    """A sum over the large primes, as far as the supply of its tails needs to know it."""

    q: int
    expansions: tuple[Expansion, ...]
    accuracy: int
    rounded_phi: int
    weigh: Callable[[int, int], tuple[Weights, ...]]
    """From K and the bits of the assembly."""
    sign_bits: int = field(default=0, kw_only=True)
    """Of the accuracy, those that only a tiny value needs. Stored tails may lack them."""

    @abstractmethod
    def cheapest_cutoff(self) -> int: ...

    @abstractmethod
    def assembly_bits(self) -> int: ...

    @abstractmethod
    def before_weights(self, last: int) -> None:
        """Raises InputError if the sum is past the limits."""

    @property
    def growth(self) -> int:
        return max(part.growth for part in self.expansions)

    @property
    def least_cutoff(self) -> int:
        """The proof of the branch near s = 1 needs a cutoff that grows with q."""
        return max(4 * self.growth, 32, min(2**16, totient(self.q) // 16) * self.needs_branch)

    @property
    def needs_branch(self) -> bool:
        return True

    def supply(self, stock: Sequence[Stock]) -> Supply:
        cutoff, sets = self.cheapest_cutoff(), defaultdict(list)
        for block in stock:
            sets[int(block.key["X"])].append(block)
        adopted = list(self._adoptions(sets, cutoff))
        if adopted:
            return min(adopted, key=lambda supply: (supply.seconds, supply.cutoff))
        last, bits, weights = self._weighed(cutoff)
        wanted = demand(weights, cutoff, self.accuracy)
        order = order_tails(self.q, cutoff, wanted, self.rounded_phi)
        return Supply(cutoff, last, bits, len(wanted), order)

    def _adoptions(self, sets: dict[int, list[Stock]], own_cutoff: int) -> Iterator[Supply]:
        growth = self.growth
        for cutoff, blocks in sorted(sets.items()):
            is_coarse = max(int(block.key["bits"]) for block in blocks) < self.accuracy / 2
            if cutoff < 4 * growth or is_coarse:
                continue
            if _MOST_LENGTHENING * log2(cutoff / growth) < log2(own_cutoff / growth):
                continue
            last, bits, weights = self._weighed(cutoff)
            slack = _SLACK_BITS + self.sign_bits
            wanted = demand(weights, cutoff, self.accuracy - slack)
            # A stored tail that is not quite needed still narrows the intervals, at no cost.
            useful = demand(weights, cutoff, self.accuracy + _SLACK_BITS)
            useful = {index: accuracy - slack - _SLACK_BITS for index, accuracy in useful.items()}
            reused, lacking = _matched(useful | wanted, blocks)
            lacking = {index: wanted[index] for index in lacking if index in wanted}
            is_near_pole = min((index.s for index in lacking), default=2) < 2
            if reused and (cutoff >= self.least_cutoff or not is_near_pole):
                lacking = {index: accuracy + slack for index, accuracy in lacking.items()}
                order = order_tails(self.q, cutoff, lacking, self.rounded_phi)
                yield Supply(cutoff, last, bits, len(wanted), order, reused)

    def _weighed(self, cutoff: int) -> tuple[int, int, tuple[Weights, ...]]:
        last, bits = last_exponent(self.expansions, cutoff, self.accuracy), self.assembly_bits()
        self.before_weights(last)
        return last, bits, self.weigh(last, bits)


def _matched(
    wanted: Demand, blocks: Sequence[Stock]
) -> tuple[dict[Stock, frozenset[Index]], Demand]:
    """The tails that each block is to give, from the finest block on, and those that none can."""
    reused, lacking = {}, dict(wanted)
    for block in sorted(blocks, key=lambda block: (-int(block.key["bits"]), block.name)):
        given = [i for i in block.errors if i in lacking and block.accuracy(i) >= lacking[i]]
        if given:
            reused[block] = frozenset(given)
            for index in given:
                del lacking[index]
    return reused, lacking
