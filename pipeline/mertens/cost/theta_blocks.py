"""The parameters and the cost of a theta series that is summed in blocks.

Floats choose them here. The bounds in `tails.l_values` then cover whatever was chosen.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from math import ceil, cos, lgamma, log, log2, pi, sqrt
from typing import NamedTuple

from mertens.cost import model, rates
from mertens.cost.model import Cost

STRIP = 3, 2
"""The trapezoidal rule's bound is taken on a strip of this half-width, just below pi/2."""
DISC = 7, 10
"""Cauchy's bound for a block is taken on a disc of this share of its centre, below 1/sqrt(2)."""

_SPARE_BITS = 12  # The errors of all blocks at all nodes add up.
_LEAST_EXPONENT = 16  # Parameters serve all s up to a power of 2, so that requests share them.
_BLOCKS_PER_OCTAVE = 4  # Each moment then gains at least 2.6 bits.
_LONGEST_BLOCK = 2**18  # Longer blocks would need more moments, which cost every n.
_BITS_PER_SINGLE = 4  # Up to n = bits / 4, a block would be dearer than its terms one by one.
_SHORTEST_IN_ROWS = 2**10  # A shorter block does not repay a table of powers.
_ROW_WIDTHS = (32, 2**12), (256, 2**9)  # For up to so many moments, a table is so wide and < 40 MB.
_PIECES_PER_TASK = 4  # Tasks are made of shorter pieces, so that they come out about equally long.
_SIEVE_BYTES = 2e8  # The character's values and the tables of powers take at most so much.
_BYTES_PER_BIT = 0.5  # This covers an integer or a ball, and the copies that are made of it.


class Block(NamedTuple):
    """These are `length` integers from `start` on, with a polynomial of so many `terms`."""

    start: int
    length: int
    terms: int

    @property
    def stop(self) -> int:
        return self.start + self.length

    @property
    def centre(self) -> int:
        return self.start + self.length // 2


class Grid(NamedTuple):
    """The theta function of the discriminant d is taken at t = e^(k / density), for k <= last."""

    d: int
    density: int
    last: int
    N: int
    """The terms n < N are summed."""
    bits: int
    """The L-values should be within about 2^-bits."""
    depth: int
    """Terms below e^-depth are left out."""

    @property
    def stored_bits(self) -> int:
        return ceil(self.depth / log(2)) + _SPARE_BITS

    def nodes_reached(self, n: int) -> int:
        """Return at how many nodes, from the first on, term n is not yet left out."""
        room = log(self.depth * abs(self.d) / (pi * n * n))
        return max(0, min(self.last + 1, ceil(room * self.density)))

    def blocks(self, first: int, stop: int) -> Iterator[Block]:
        """Yield consecutive blocks that hold just the n from `first` to before `stop`."""
        while first < stop:
            yield (block := self.block_at(first, stop - first))
            first = block.stop

    def block_at(self, start: int, longest: int = _LONGEST_BLOCK) -> Block:
        most = min(start // _BLOCKS_PER_OCTAVE, longest, _LONGEST_BLOCK)
        if most < 2 or start * _BITS_PER_SINGLE < self.bits:
            return Block(start, 1, 1)
        length = 1 << (most.bit_length() - 1)
        gain = log2(DISC[0] / DISC[1] * (2 * start / length + 1))
        return Block(start, length, ceil(self.bits / gain))


def grid_for(d: int, s: float, bits: int) -> Grid:
    """Return parameters for the L-values up to this s, within about 2^-bits."""
    return _grid(d, max(_LEAST_EXPONENT, 1 << (ceil(s) - 1).bit_length()), bits + _SPARE_BITS)


@lru_cache(maxsize=256)
def _grid(d: int, s: int, bits: int) -> Grid:
    q, beta, eta = abs(d), s / 2 + 1, STRIP[0] / STRIP[1]
    wanted = bits * log(2) + log(q)
    density = ceil((wanted - beta * log(cos(eta))) / (2 * pi * eta))
    depth = ceil(max(wanted, 2 * beta + 1))
    while (needed := wanted + (beta - 1) * log(depth) - lgamma(beta - 1)) > depth:
        depth = ceil(needed)
    last = ceil(density * log(depth * q / pi))
    return Grid(d, density, last, ceil(sqrt(q / pi * bits * log(2))), bits, depth)


def row_width(block: Block) -> int:
    """Return the width of the rows in which a block's moments are taken, or 0 to do without."""
    width = next((width for terms, width in _ROW_WIDTHS if block.terms <= terms), 0)
    return min(width, block.length) if block.length >= _SHORTEST_IN_ROWS else 0


@lru_cache(maxsize=256)
def seconds(grid: Grid) -> float:
    """Return the time for the theta function at all nodes."""
    return sum(_range_seconds(grid, first, stop) for first, stop in _octaves(grid))


def integral_seconds(grid: Grid, length: int) -> float:
    """Return the time for so many Taylor coefficients at one s, from the values at the nodes."""
    return length * (grid.last * rates.PRODUCT(grid.bits) + 20 * rates.LOGARITHM(grid.bits))


def ranges(grid: Grid) -> list[tuple[int, int, Cost]]:
    """Split the terms into ranges that each make a task. Return their ends and their costs."""
    longest = max(model.BLOCK_SECONDS, seconds(grid) / model.MOST_BLOCKS) / _PIECES_PER_TASK
    ends = [1]
    for first, stop in _octaves(grid):
        length = grid.block_at(first).length
        step = length * ceil(longest / _range_seconds(grid, first, first + length))
        ends += [*range(first + step, stop, step), stop]
    costs = [Cost(_range_seconds(grid, first, stop)) for first, stop in pairwise(ends)]
    stored = grid.last * (model.BALL_BYTES + grid.stored_bits / 4)
    memory = _SIEVE_BYTES + _BYTES_PER_BIT * _most_bits_held(grid)
    return [
        (ends[run.start], ends[run.stop], Cost(model.total(costs[run]).seconds, memory, stored))
        for run in model.blocks(costs)
    ]


def _octaves(grid: Grid) -> list[tuple[int, int]]:
    return [(2**e, min(2 ** (e + 1), grid.N)) for e in range((grid.N - 1).bit_length())]


def _range_seconds(grid: Grid, first: int, stop: int) -> float:
    """Return the time for a range within one octave."""
    block, bits = grid.block_at(first), grid.bits
    M, power_bits = block.terms, block.terms * log2(block.length) / 2
    if width := row_width(block):
        each_n = M * rates.ROW_MOMENT(power_bits) / width * (1 + M / 16)
    else:
        each_n = M * rates.POWER_STEP(power_bits)
    polynomial = M**2 * rates.POWER_STEP(4 * power_bits)
    at_a_node = 2 * rates.LOGARITHM(bits) + M * rates.PRODUCT(bits) / 4
    each_block = polynomial + grid.nodes_reached(first) * at_a_node
    return (stop - first) * (rates.CHARACTER_VALUE() + each_n + each_block / block.length)


def _most_bits_held(grid: Grid) -> float:
    """Return the bits of the values at the nodes, and of a block's powers and polynomial."""
    blocks = [grid.block_at(first) for first, _ in _octaves(grid)]
    return 4 * grid.last * grid.bits + max(
        (block.terms + block.length * (not row_width(block))) * block.terms * log2(block.stop)
        for block in blocks
    )
