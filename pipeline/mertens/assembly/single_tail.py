"""One L-tail T(chi, k), from the tails at another cutoff and the Euler factors between the two."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from flint import acb, arb, dirichlet_char, fmpq

from mertens import kernel
from mertens.balls.precision import precision, to_interval
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import unit_group
from mertens.records.decimals import Interval
from mertens.records.tails import Tails
from mertens.tails.bounds import tail_size

ROOTS_KEPT = 4096


def single_tail(
    q: int, label: int, k: int, cutoff: int, X: int, bits: int, tails: Tails | None
) -> list[Interval]:
    """Return the real and the imaginary part of the tail over p > cutoff, for chi = q.label.

    `tails` are those of all characters at the cutoff X. Without them, only their size is used.
    """
    chi, (low, high) = dirichlet_char(q, label), sorted((cutoff, X))
    with precision(bits):
        if tails:
            place = unit_group(q).conrey_index(label)
            tail = kernel.complex_value(kernel.unit_groups((q,)), tails, place)
        else:
            size = arb(0, tail_size(X, k, 0))
            tail = acb(size, size)
        primes = primes_up_to(high)
        between = log_of_factors(chi, k, primes[primes > low].tolist())
        tail += between if cutoff > X else -between
        return [to_interval(tail.real), (0, 0, 1) if chi.is_real() else to_interval(tail.imag)]


def log_of_factors(chi: dirichlet_char, k: int, primes: Sequence[int]) -> acb:
    """Return the sum of log(1 - chi(p) p^-k).

    It comes from the product less 1, which keeps the digits of a tiny sum. The factor of p turns
    the product by at most arcsin(1/p), and a run of primes from P to P^2 by less than pi.
    """
    turn = int(chi.group().exponent())
    root = lru_cache(ROOTS_KEPT)(lambda n: acb(*arb.sin_cos_pi_fmpq(fmpq(2 * n, turn))[::-1]))
    total = acb(0)
    for _, run in groupby(primes, key=lambda p: (p.bit_length() - 1).bit_length()):
        excess = acb(0)
        for p in run:
            if (exponent := chi.chi_exponent(p)) is not None:
                excess -= (1 + excess) * root(int(exponent)) / arb(p) ** k
        total += excess.log1p()
    return total
