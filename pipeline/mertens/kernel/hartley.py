"""The Hartley transform of a finite abelian group: all character sums of real data at once.

With cas t = cos t + sin t and chi(a) = exp(i t(chi, a)),

    H[chi] = sum_a x[a] cas t(chi, a) = Re + Im of sum_a x[a] chi(a).

So the sum for chi has real part (H[chi] + H[conj chi]) / 2 and imaginary part
(H[chi] - H[conj chi]) / 2. Applied twice, the transform multiplies by the group's order n.
It costs O(n log n) operations for every shape of group.
"""

from dataclasses import replace
from functools import lru_cache
from math import isqrt, lcm, prod

import numpy as np
from flint import arb, fmpq

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.cost.kernel_choices import longest_cycle_matrix, longest_matrix, longest_prime_matrix
from mertens.kernel.convolution import convolve
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import Indices, factor, is_prime
from mertens.ntheory.units import Orders, power_map, powers, primitive_root


def hartley(orders: Orders, x: Fixed) -> Fixed:
    """Transform each column of x, whose rows are indexed as in `units`."""
    # The squares of cas add up to n, and so their sizes to at most n. So the exact transform
    # multiplies errors by at most n, which is less than its steps' bounds do.
    result = _transform(orders, replace(x, error=0))
    return replace(result, error=result.error + prod(orders) * x.error)


def _transform(orders: Orders, x: Fixed) -> Fixed:
    n = prod(orders)
    if n <= thresholds.LONGEST_SIGNS and 4 % lcm(*orders) == 0:  # Then cas is 1, 1, -1 or -1.
        return x.signed_sums(np.where(_angles(orders, 4) < 2, 1.0, -1.0))
    longest = longest_prime_matrix if is_prime(n) else longest_cycle_matrix
    if n <= max(longest_matrix(x.bits), longest(x.bits) * (len(orders) == 1)):
        is_folded = n % 2 and n * x.bits >= thresholds.FEWEST_FOLDED_BITS
        return _folded(orders, x) if is_folded and n > 1 else _matrix(orders, x.bits) @ x
    if is_prime(n):
        return _rader(n, x)
    step, columns = max(1, thresholds.TRANSFORM_LIMBS_AT_ONCE // (n * len(x.limbs))), x.shape[1]
    if columns > step:
        parts = [_transform(orders, x[:, i : i + step]) for i in range(0, columns, step)]
        return Fixed.concatenate(parts, axis=1)
    return _split_product(orders, x) if len(orders) > 1 else _split_prime_power(n, x)


def _folded(orders: Orders, x: Fixed) -> Fixed:
    """Transform a group of odd order in half the products.

    The cosines meet the even part of x, and the sines meet the odd part.
    """
    half, mirrored, cos, sin = _half_matrices(orders, x.bits)
    own, opposite = x.take(half), x.take(mirrored)
    even, odd = cos @ Fixed.concatenate([x[:1], own + opposite], axis=0), sin @ (own - opposite)
    both = Fixed.concatenate([even[:1], even[1:] + odd, even[1:] - odd], axis=0)
    return both.take(np.argsort([0, *half, *mirrored]))


@lru_cache(maxsize=64)
def _half_matrices(orders: Orders, bits: int) -> tuple[Indices, Indices, Fixed, Fixed]:
    """Return one index of each pair a, -a, the other, cos t on 0 and the first, and sin t."""
    negated, turn = power_map(orders, -1), lcm(*orders)
    half = np.flatnonzero(np.arange(len(negated)) < negated)
    plus, minus = _cas(turn, bits), _cas(turn, bits).take(-np.arange(turn))
    cos, sin = (plus + minus).halved().carried(), (plus - minus).halved().carried()
    angles = _angles(orders, turn)[np.ix_([0, *half], [0, *half])]
    return half, negated[half], cos.take(angles), sin.take(angles[1:, 1:])


def _split_product(orders: Orders, x: Fixed) -> Fixed:
    """Transform over G1 and then over G2, by cas(u + v) = cas(u) cos v + cas(-u) sin v."""
    count = _first_factors(orders, longest_matrix(x.bits))
    first, second = orders[:count], orders[count:]
    n1, n2 = prod(first), prod(second)
    plus = _transform(first, x.reshape(n1, -1)).reshape(n1, n2, -1)
    if max(first) == 2:  # Then u is 0 or pi, so cas(u + v) = cas u cas v.
        result = _transform(second, plus.transposed().reshape(n2, -1)).reshape(n2, n1, -1)
    else:
        minus = plus.take(power_map(first, -1))
        result = _finish(second, plus + minus, plus - minus)
    return result.transposed().reshape(n1 * n2, -1)


def _first_factors(orders: Orders, longest: int) -> int:
    """Count the factors of G1: those of order 2 if the rest is one matrix, or all that fit one."""
    twos = orders.count(2)
    if 0 < twos < len(orders) and prod(orders[twos:]) <= longest:
        return twos
    return max(c for c in range(1, len(orders)) if c == 1 or prod(orders[:c]) <= longest)


def _split_prime_power(n: int, x: Fixed) -> Fixed:
    """Transform Z/n by Cooley and Tukey's split. With a = n2 a1 + a2 and c = c1 + n1 c2,

    a c / n = a1 c1 / n1 + a2 c1 / n + a2 c2 / n2  (mod 1),

    which is a product of two groups but for the twist a2 c1 / n.
    """
    n1 = p = factor(n)[0][0]
    while n1 * p <= min(isqrt(n), longest_cycle_matrix(x.bits)):
        n1 *= p
    n2 = n // n1
    plus = _transform((n1,), x.reshape(n1, -1)).reshape(n1, n2, -1)
    minus = plus.take(power_map((n1,), -1))
    twist = np.outer(np.arange(n1), np.arange(n2)).reshape(-1, 1)
    turns = _cas(n, x.bits).take(np.array([-twist, twist]))
    pairs = (plus, minus), (-minus, plus)
    sums, differences = (_twisted(turns, pair).reshape(n1, n2, -1) for pair in pairs)
    return _finish((n2,), sums, differences).reshape(n, -1)


def _twisted(turns: Fixed, pair: tuple[Fixed, Fixed]) -> Fixed:
    """Return turns[0] pair[0] + turns[1] pair[1], entry by entry in each column."""
    n = turns.shape[1]
    parts = [part.reshape(n, -1) for part in pair]
    if parts[0].shape[1] >= thresholds.FEWEST_TWIST_COLUMNS:
        return turns.sum_of_products(Fixed.concatenate([part[None] for part in parts], axis=0))
    rows = Fixed.concatenate([part.transposed()[None] for part in parts], axis=0)
    return turns.reshape(2, 1, n).sum_of_products(rows).transposed()


def _finish(orders: Orders, sums: Fixed, differences: Fixed) -> Fixed:
    """Return, at [c2, c1], the sum over a of P[c1, a] cos t(c2, a) + Q[c1, a] sin t(c2, a).

    The arguments are P + Q and P - Q, of the shape (n1, n2, columns).

    That is the transform of P's even part plus Q's odd part.
    """
    n1, n2, _ = sums.shape
    mixed = (sums + differences.take(power_map(orders, -1), axis=1)).halved()
    return _transform(orders, mixed.transposed().reshape(n2, -1)).reshape(n2, n1, -1)


def _rader(p: int, x: Fixed) -> Fixed:
    """Transform Z/p by Rader's algorithm, which makes it a cyclic convolution.

    With a primitive root g, H[g^k] = x[0] + sum_i x[g^-i] cas(2 pi g^(k-i) / p).
    """
    g_to_the = powers(primitive_root(p), p - 1, p)
    convolved = convolve(_cas(p, x.bits).take(g_to_the), x.take(g_to_the[-np.arange(p - 1)]))
    place = np.zeros(p, dtype=np.int64)
    place[g_to_the] = np.arange(1, p)
    return Fixed.concatenate([x.total(), convolved + x[:1]], axis=0).take(place)


@lru_cache(maxsize=64)
def _matrix(orders: Orders, bits: int) -> Fixed:
    """Return the matrix of cas t(chi, a) for all chi and a."""
    return _cas(lcm(*orders), bits).take(_angles(orders, lcm(*orders)))


@remembered(lambda orders, turn: 8 * prod(orders) ** 2)
def _angles(orders: Orders, turn: int) -> Indices:
    """Return the matrix of t(chi, a), in multiples of 2 pi / turn."""
    angles = np.zeros((1, 1), dtype=np.int64)
    for n in orders:
        own = np.outer(np.arange(n), np.arange(n)) * (turn // n)
        angles = (angles[:, None, :, None] + own[:, None, :]).reshape(len(angles) * n, -1)
    return angles % turn


@remembered(lambda n, bits: n * bits / 4)
def _cas(n: int, bits: int) -> Fixed:
    """Return cas(2 pi j / n) for j < n, by the addition formula from 2 sqrt(n) angles."""
    step, fine = isqrt(n - 1) + 1, bits + LIMB_BITS
    with precision(fine):
        scale = arb(2) ** fine
        coarse = [arb.sin_cos_pi_fmpq(fmpq(2 * j * step, n)) for j in range(step)]
        small = [arb.sin_cos_pi_fmpq(fmpq(2 * j, n)) for j in range(step)]
        left = floors([(cos + sign * sin) * scale for sin, cos in coarse for sign in (1, -1)])
        right = floors([pair[i] * scale for i in (1, 0) for pair in small])
    table = Fixed.from_integers(left, fine, FLOOR_ERROR).reshape(step, 2) @ Fixed.from_integers(
        right, fine, FLOOR_ERROR
    ).reshape(2, step)
    return table.reshape(-1)[:n].truncated(bits)
