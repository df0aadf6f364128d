"""The theta function of a primitive real character at the nodes of a grid, summed in blocks.

With a = 0 or 1 for an even or an odd character, the value at a node y is the sum of
chi(n) n^a e^(-y n^2). On a block of n around c, a term is a short polynomial in n - c, so the block
needs only the moments of chi. The proofs of the bounds are in docs/internals/general-terms.md.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, arb_poly

from mertens import kernel
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps, in_ulps
from mertens.cost import theta_blocks
from mertens.cost.model import Cost
from mertens.cost.theta_blocks import DISC, Block, Grid
from mertens.errors import ProofError
from mertens.records.tails import Key, TailId, Tails
from mertens.tails.task import TailTask


@dataclass(frozen=True, kw_only=True)
class PartialSum(TailTask):
    """The terms from `first` to before `stop`, at the nodes where they matter.

    It is stored like a block of tails, with the number k of a node in place of s.
    """

    grid: Grid
    first: int
    stop: int

    @classmethod
    def of(cls, grid: Grid, first: int, stop: int, cost: Cost) -> "PartialSum":
        return cls(
            moduli=(abs(grid.d),),
            X=0,
            bits=grid.stored_bits,
            ids=tuple(TailId(k, 0, grid.d) for k in range(grid.nodes_reached(first))),
            cost=cost,
            grid=grid,
            first=first,
            stop=stop,
        )

    def __str__(self) -> str:
        return f"the theta series from n = {self.first}"

    def key(self, q: int) -> Key:
        return {
            "method": "theta",
            "q": q,
            "odd": int(self.grid.d < 0),
            "bits": self.bits,
            "accuracy": self.grid.bits,
            "density": self.grid.density,
            "first": self.first,
            "stop": self.stop,
        }

    def evaluate(self) -> list[Tails]:
        with precision(self.grid.bits):
            sums = _partial_sums(self.grid, self.first, self.stop)
            return [
                Tails.of(node, in_ulps([total], self.bits))
                for node, total in zip(self.ids, sums, strict=True)
            ]


def tasks(grid: Grid) -> tuple[PartialSum, ...]:
    """Return partial sums that together hold the terms n < N."""
    return tuple(PartialSum.of(grid, *one) for one in theta_blocks.ranges(grid))


def from_records(grid: Grid, parts: Iterable[tuple[PartialSum, Sequence[Tails]]]) -> list[arb]:
    """Return theta at each node, from consecutive partial sums that hold the terms n < N."""
    sums, reached = [], 1
    for part, records in parts:
        if (part.grid, part.first, part.ids) != (grid, reached, tuple(one.id for one in records)):
            raise ProofError("the partial sums of a theta series do not fit together")
        sums.append((reached, [from_ulps(one.values[0], one.error, one.bits) for one in records]))
        reached = part.stop
    return _added(grid, nodes(grid), [*sums, (reached, [])])


@lru_cache(maxsize=2)
def in_one_go(grid: Grid) -> list[arb]:
    """Return theta at each node."""
    with precision(grid.bits):
        return _added(grid, nodes(grid), [(1, _partial_sums(grid, 1, grid.N)), (grid.N, [])])


def nodes(grid: Grid) -> list[arb]:
    """Return the y = pi t / q, from t = 1 on."""
    scale = arb.pi() / abs(grid.d)
    return [scale * (arb(k) / grid.density).exp() for k in range(grid.last + 1)]


def block_bound(a: int, block: Block) -> arb:
    """Bound what a block's polynomial leaves out at any y > 0, by Cauchy's estimate.

    With u = r / R, for the block's radius r and the disc's R, it is length (2c)^a u^M / (1 - u).
    """
    u = arb(block.length // 2 * DISC[1]) / (block.centre * DISC[0])
    if block.start < 1 or block.terms < 1 or not u < 1:
        raise ValueError("the bound needs a term, and a block of positive n inside its disc")
    size = block.length * arb(2 * block.centre) ** a
    return (size * u**block.terms / (1 - u)).upper()


def late_terms_bound(a: int, y: arb, N: int) -> arb:
    """Bound the sizes of all terms n >= N together by N^a e^(-y N^2) (1 + 1 / (2 y N))."""
    if N < 1 or not 2 * y * N**2 > 1:
        raise ValueError("the bound needs N >= 1 and 2 y N^2 > 1")
    return (arb(N) ** a * (-y * N**2).exp() * (1 + 1 / (2 * y * N))).upper()


def _partial_sums(grid: Grid, first: int, stop: int) -> list[arb]:
    """Return the sum of the terms from `first` to before `stop`, at the nodes where they matter."""
    a, ys = int(grid.d < 0), nodes(grid)[: grid.nodes_reached(first)]
    blocks = list(grid.blocks(first, stop))

    def by_block() -> Iterator[tuple[int, list[arb]]]:
        for block, moments in zip(blocks, kernel.character_moments(grid.d, blocks), strict=True):
            polynomial, error = _polynomial(a, block.centre, moments), arb(0, block_bound(a, block))
            exponent, own = arb(-(block.centre**2)), ys[: grid.nodes_reached(block.start)]
            yield block.start, [(exponent * y).exp() * polynomial(y) + error for y in own]

    return _added(grid, ys, by_block())


def _added(grid: Grid, ys: list[arb], parts: Iterable[tuple[int, list[arb]]]) -> list[arb]:
    """Add up consecutive parts of the series, each given by its first n and its sum at some nodes.

    Where a part lacks a node, one bound stands for its terms and for all later ones.
    """
    sums, reached = [arb(0)] * len(ys), len(ys)
    for first, values in parts:
        before, reached = reached, min(reached, len(values))
        for k in range(reached):
            sums[k] += values[k]
        for k in range(reached, before):
            sums[k] += arb(0, late_terms_bound(int(grid.d < 0), ys[k], first))
    return sums


def _polynomial(a: int, c: int, moments: list[int]) -> arb_poly:
    """Return the polynomial in y that gives a block's sum when it is multiplied by e^(-y c^2).

    With v = n - c, a term is chi(n) (c + v)^a e^(-y c^2) sum_m (-y)^m (2 c v + v^2)^m / m!. The
    powers of v beyond the moments are left out.
    """
    if a:
        moments = [c * own + after for own, after in zip(moments, [*moments[1:], 0], strict=True)]
    coefficients, factor = [], arb(1)
    while moments:
        coefficients.append(factor * moments[0])
        factor /= -len(coefficients)
        # These are the moments once the terms are multiplied by 2 c v + v^2.
        moments = [2 * c * x + z for x, z in zip(moments[1:], [*moments[2:], 0], strict=False)]
    return arb_poly(coefficients)
