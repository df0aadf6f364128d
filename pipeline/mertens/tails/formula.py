"""The formula for a tail, with the checks that every method shares.

    T_j(chi, s) = (-d/ds)^j (log L(s, chi) - sum_{p <= X} sum_{n >= 1} chi(p)^n / (n p^(ns))).

At s = 1 the principal character has a regularised value in place of L. At large s, a tail is
instead summed directly. For all characters together, the value at the place of chi is Re T + Im T.
Since T(conj chi) = conj T(chi), that loses nothing. docs/internals/fast-method.md has the proofs.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx

from mertens import kernel
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps, ulps_above
from mertens.errors import ProofError
from mertens.ntheory.primes import totient
from mertens.records.columns import Column
from mertens.records.tails import TailId, Tails
from mertens.tails.bounds import argument_bound, tail_size
from mertens.tails.task import TailTask

PRINCIPAL_BRANCH_FROM = Fraction(21, 20)
"""From this s on, |log L(s, chi)| <= log zeta(s) < pi."""


def tails(
    task: TailTask,
    ids: Sequence[TailId],
    log_L: kernel.Vectors,
    euler_factors: kernel.Vectors,
    least_l_value: arb,
) -> list[Tails]:
    """Return T = log L - Euler factors, proven and checked. There is a vector for each id."""
    T = kernel.difference(log_L, euler_factors)
    for tail, column in zip(ids, T, strict=True):
        prove_branch(task, tail, column, least_l_value)
        check_cancellation(task, tail, column)
    return list(map(Tails.of, ids, T))


def direct_tails(
    ids: Iterable[TailId], sums: Iterable[Column], Y_values: Iterable[int]
) -> list[Tails]:
    """Return tails from their terms up to Y. The later terms are within the size of a tail at Y."""
    return [
        Tails.of(tail, replace(column, error=column.error + size_in_ulps(Y, tail, column.bits)))
        for tail, column, Y in zip(ids, sums, Y_values, strict=True)
    ]


def regularised(q: int, regular_part: Sequence[arb] = ()) -> list[arb]:
    """Return the Taylor coefficients of e^gamma h L(1 + h, chi_0), at the precision in force.

    `regular_part` has those of L(1 + h, chi_0) - phi q^-(1+h) / h, and the result has one more.
    Its logarithm and the derivatives of that are the finite parts.
    """
    pole = arb(totient(q)) / q
    coefficients = [pole]
    for m, coefficient in enumerate(regular_part, 1):
        pole = -pole * arb(q).log() / m
        coefficients.append(pole + coefficient)
    return [_exp_gamma(ctx.prec) * coefficient for coefficient in coefficients]


def prove_branch(task: TailTask, tail: TailId, T: Column, least_l_value: arb) -> None:
    """Show that the computed and the true Im T, which differ by a multiple of 2 pi, are equal."""
    q = max(task.moduli)  # The bound for it holds for all smaller moduli.
    if tail.j or tail.s >= PRINCIPAL_BRANCH_FROM or q < 3:
        return
    # The principal characters have real tails. For the others, |Im T| <= max |Re T +- Im T|.
    _, largest = T.largest_size(skipped=kernel.unit_groups(task.moduli).starts)
    with precision(32):
        computed = from_ulps(largest + T.error, 0, T.bits)
        true = argument_bound(q, task.X, least_l_value) if least_l_value > 0 else arb.pos_inf()
        if not computed + true < 2 * arb.pi():
            raise ProofError(f"the branch of log L({tail.s}, chi) is not proven for q = {q}")


def check_cancellation(task: TailTask, tail: TailId, T: Column) -> None:
    """Check that log L and the Euler factors have cancelled down to the size of a tail.

    This is no part of the proof, but it is a sharp test of it.
    """
    if tail.s >= 2 + tail.j and T.largest_size()[0] > size_in_ulps(task.X, tail, T.bits) + T.error:
        raise ProofError(
            f"a tail for q = {', '.join(map(str, task.moduli))}, s = {tail.s} is larger than it "
            "can be: a fault in the program, a library or the hardware"
        )


@lru_cache(maxsize=4096)
def size_in_ulps(X: int, tail: TailId, bits: int) -> int:
    """Return a bound on the values of a tail as they are stored, in ulps 2^-bits."""
    size = tail_size(X, tail.s, tail.j)
    return ulps_above(size if tail.character else size * kernel.BOTH_PARTS, bits)


@lru_cache(maxsize=16)
def _exp_gamma(bits: int) -> arb:
    """Return e^gamma. `bits` is the precision in force."""
    return arb.const_euler().exp()
