"""T_j(chi, s) for single real characters mod q, at any rational s >= 1.

L_X(s, chi) is the primitive character's L-value without the Euler factors of p <= X and of p | q.
It is positive for s >= 1, so its logarithm is real and has no branch to choose.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from flint import arb, arb_series

from mertens.balls.precision import precision
from mertens.balls.scaled import in_ulps
from mertens.balls.series import coefficients, series_length
from mertens.cost import real_method
from mertens.errors import ProofError
from mertens.ntheory.characters import character_values
from mertens.ntheory.sieves import primes_up_to_or_dividing
from mertens.records.tails import Request, Tails
from mertens.tails.real import direct
from mertens.tails.real.l_values import l_values
from mertens.tails.series.logarithm import log_derivatives
from mertens.tails.sizes import as_ball, tail_size

_Found = Iterator[tuple[Request, list[arb]]]


def evaluate(q: int, cutoff: int, requests: Sequence[Request]) -> list[Tails]:
    """The requests come by character, and then by increasing s."""
    bits, block = max(request.bits for request in requests), []
    with precision(bits):
        for _, own in groupby(requests, key=lambda request: request.character):
            listed = list(own)
            near = [request for request in listed if not request.reach]
            far = [request for request in listed if request.reach]
            for request, values in (*_from_l_values(q, cutoff, near), *_direct(q, cutoff, far)):
                for j, value in zip(request.orders, values, strict=True):
                    integers, error = in_ulps([value], bits)
                    block.append(Tails(request.s, error, integers, bits, j, request.character))
    return block


def _direct(q: int, cutoff: int, requests: Sequence[Request]) -> _Found:
    whole = [one for one in requests if isinstance(one.s, int) and one.orders == (0,)]
    if whole:
        yield from zip(whole, ([x] for x in direct.by_division(q, cutoff, whole)), strict=True)
    for request in sorted(set(requests) - set(whole)):
        with precision(request.bits):
            values = direct.by_balls(q, cutoff, request)
        yield request, values


def _from_l_values(q: int, cutoff: int, requests: Sequence[Request]) -> _Found:
    if not requests:
        return
    d, bits = requests[0].character, max(request.bits for request in requests)
    if d == 1 and bits < real_method.SHORT_BITS:
        yield from ((request, _remembered(q, cutoff, request)) for request in requests)
        return
    factors = _factors(q, cutoff, d)
    wanted = [(request.s, max(request.orders) + 1) for request in requests]
    for request, series in zip(requests, l_values(d, wanted, bits), strict=True):
        yield request, _tails(cutoff, request, series, factors)


@lru_cache(maxsize=4096)
def _remembered(q: int, cutoff: int, request: Request) -> list[arb]:
    """The principal character's tails, which every sum over all primes needs."""
    with precision(request.bits):
        [series] = l_values(1, [(request.s, max(request.orders) + 1)], request.bits)
    return _tails(cutoff, request, series, _factors(q, cutoff, 1))


@lru_cache(maxsize=4)
def _factors(q: int, cutoff: int, d: int) -> list[tuple[arb, int]]:
    """The pairs of p and chi(p) whose Euler factors come off the primitive character's L-value."""
    primes = primes_up_to_or_dividing(cutoff, q)
    pairs = zip(primes.tolist(), character_values(d, primes).tolist(), strict=True)
    return [(arb(p), sign) for p, sign in pairs if sign]


def _tails(
    cutoff: int, request: Request, series: list[arb], factors: Sequence[tuple[arb, int]]
) -> list[arb]:
    with precision(request.bits):
        series = _without_factors(series, factors, as_ball(request.s))
        by_order = [(series[0] - 1).log1p(), *log_derivatives(series)]
        _check_cancellation(cutoff, request, by_order[0])
    return [by_order[j] for j in request.orders]


def _without_factors(series: list[arb], factors: Sequence[tuple[arb, int]], s: arb) -> list[arb]:
    """Times 1 - chi(p) p^-(s+h) for each pair of p and chi(p)."""
    if len(series) == 1:
        [value] = series
        for p, sign in factors:
            value = value - value / p**s if sign > 0 else value + value / p**s
        return [value]
    with series_length(len(series)):
        product, w = arb_series(series, prec=len(series)), arb_series([s, 1], prec=len(series))
        for p, sign in factors:
            product *= 1 - sign * (-w * p.log()).exp()
        return coefficients(product, len(series))


def _check_cancellation(cutoff: int, request: Request, tail: arb) -> None:
    """No part of the proof, but a sharp test of it."""
    if request.s >= 2 and tail.abs_lower() > tail_size(cutoff, request.s, 0):
        raise ProofError(
            f"a tail at s = {request.s} is larger than it can be: "
            "a fault in the program, a library or the hardware"
        )
