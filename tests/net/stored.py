"""The tails in a cache folder, against their definition:

T_j(chi, s) = sum_{p > X} sum_{n >= 1} chi(p)^n n^(j-1) log(p)^j p^(-ns).
"""

from dataclasses import replace
from functools import cache
from itertools import product
from math import lcm, log, prod
from operator import mul

from net import knobs
from net.primes import SCALE, sums_above, units
from net.trees import kronecker, mp

_DOUBT = 10**6  # in units of 1 / SCALE, for the roundings of the true values


def assert_true_tails(folder):
    """Each is within its stored error of the truth. Returns how many there are."""
    count = 0
    for path in folder.glob("fast/*.tails"):
        key, block = knobs.read_block(path)
        for tails in block:
            truth = true_tails(key["q"], key["X"], tails.s, tails.j, tails.character)
            allowed = tails.error * SCALE + (_DOUBT << tails.bits)
            for value, true in zip(tails.values, truth, strict=True):
                assert abs(value * SCALE - (true << tails.bits)) <= allowed, (key, tails.s, tails.j)
            count += 1
    return count


def push_to_the_edge(folder, rng):
    """Enlarge the error of one tail in each block, and move all its values as far as that allows.

    The stored error stays true. The class 1 then bears all of it, so that its bound is sharp.
    """
    for path in sorted(folder.glob("fast/*.tails")):
        key, block = knobs.read_block(path)
        place = rng.randrange(min(3, len(block)))
        tails = block[place]
        error = tails.error << knobs.GAP
        shift = rng.choice((-1, 1)) * (error - tails.error)
        block[place] = replace(tails, error=error, values=[x + shift for x in tails.values])
        knobs.write_block(path, key, block)


@cache
def true_tails(q, cutoff, s, j, character):
    """Re T + Im T for all characters, or T for the real one of this discriminant."""
    by_class = dict.fromkeys((a % q for a in units(q)), 0)
    for n in range(1, int(1.2 * log(SCALE, cutoff) / s) + 2):
        for a, total in sums_above(q, cutoff, n * s, j).items():
            by_class[pow(a, n, q)] += total * n**j // n if j >= 0 else total // n ** (1 - j)
    if character:
        return [sum(kronecker(character, a or q) * total for a, total in by_class.items())]
    residues, rows = _characters(q)
    totals = [by_class[a] for a in residues]
    return [sum(map(mul, row, totals)) // SCALE for row in rows]


@cache
def _characters(q):
    """The units, and for each character Re chi(a) + Im chi(a) at them, in units of 1 / SCALE."""
    generators = knobs.generators(q)
    orders = [n for _, n in generators]
    turn, vectors = lcm(*orders), list(product(*map(range, orders)))
    residues = [prod(g**e for (g, _), e in zip(generators, b, strict=True)) % q for b in vectors]
    assert sorted(residues) == sorted(a % q for a in units(q))
    angles = (2 * mp.pi * i / turn for i in range(turn))
    cas = [int(SCALE * (mp.cos(t) + mp.sin(t))) for t in angles]

    def angle(b, c):
        return sum(x * y * turn // n for x, y, n in zip(b, c, orders, strict=True)) % turn

    return residues, [[cas[angle(b, c)] for b in vectors] for c in vectors]
