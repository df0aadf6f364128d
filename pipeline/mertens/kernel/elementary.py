"""Logarithms and exponentials of whole fixed-point arrays, without a call of Arb for each entry.

The argument reduction finds a product F within 2^-R of 1/z or of exp x, with R from 24 to 80. Then

    log z = log(1 + u) - log F,  u = zF - 1,        exp x = F exp u,  u = x - log F,

and a short series in u is left. The size of u is checked.
Complex arrays have their real and imaginary parts along the first axis.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.cost.kernel_choices import repays_arrays
from mertens.errors import ProofError
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.reduction import STEP_BITS, choose, multiplied, sum_of_logarithms

_STAGES = (range(8, 41, STEP_BITS), range(48, 81, STEP_BITS))  # Each reads the floats once.
_LEAST_REDUCTION = 24
_FLOAT_BITS = 50  # Floats give the terms after u to within 2^-(2R + _FLOAT_BITS).
_LEAST_BITS = 64


def suits_arrays(count: int, bits: int) -> bool:
    """Return whether these functions can serve so many numbers, and faster than Arb."""
    return bits >= _LEAST_BITS and bits % LIMB_BITS == 0 and repays_arrays(count, bits)


def logarithm(z: Fixed, accuracy: int) -> Fixed:
    """Return a logarithm of each entry of a complex vector, whose imaginary part is at most 4 in
    size.

    It is good to about 2^-accuracy, if the precision allows.
    """
    return Fixed.concatenate([_logarithm(part, accuracy) for part in _parts(z)], axis=1)


def exponential(x: Fixed, accuracy: int) -> Fixed:
    """Return exp of each entry of a real vector, to about 2^-accuracy."""
    parts = [_exponential(part, accuracy) for part in _parts(x.reshape(1, -1))]
    return Fixed.concatenate(parts, axis=1)[0]


def _parts(x: Fixed) -> Iterator[Fixed]:
    count = -(-x.limbs.size // thresholds.FUNCTION_LIMBS_AT_ONCE)
    step = -(-x.shape[1] // count)
    return (x[:, start : start + step] for start in range(0, x.shape[1], step))


def _logarithm(z: Fixed, accuracy: int) -> Fixed:
    coarse, fine = _shifts(min(accuracy, z.bits))
    factors = choose(-np.log(_complex(z, 0)), coarse)
    z = multiplied(z, factors)
    if fine:
        u = _complex(_plus(z, -1), coarse[-1])
        more = choose(u * u / 2 - u, fine)
        z, factors = multiplied(z, more), factors + more
    series = _series(_plus(z, -1), lambda n: n if n % 2 else -n, factors[-1].shift, accuracy)
    logs = (series - sum_of_logarithms(factors, 2, z.bits)).carried()
    if Fixed.from_limbs(logs.limbs[:, 1], logs.error).top > 4:
        raise ProofError("the short factors went round the origin")
    return logs


def _exponential(x: Fixed, accuracy: int) -> Fixed:
    coarse, fine = _shifts(min(accuracy, x.bits))
    factors = choose(_complex(x, 0), coarse)
    u = (x - sum_of_logarithms(factors, 1, x.bits)).carried()
    if fine:
        more = choose(_complex(u, coarse[-1]), fine)
        u, factors = (u - sum_of_logarithms(more, 1, x.bits)).carried(), factors + more
    return multiplied(_plus(_series(u, factorial, factors[-1].shift, accuracy), 1), factors)


def _plus(z: Fixed, whole: int) -> Fixed:
    limbs = z.limbs.copy()
    limbs[0, 0] += whole
    return Fixed(limbs, z.error, z.top + abs(whole), z.spread)


def _shifts(accuracy: int) -> list[list[int]]:
    """Return the s of each stage, up to the least R at which floats can finish the series."""
    reduction = max(_LEAST_REDUCTION, (accuracy - _FLOAT_BITS + 1) // 2)
    return [[s for s in stage if s < reduction + STEP_BITS] for stage in _STAGES]


def _complex(x: Fixed, zeros: int) -> NDArray[Any]:
    """Return real or complex floats, for entries below 2^-zeros in size."""
    skipped = zeros // LIMB_BITS * LIMB_BITS if zeros > _LEAST_REDUCTION else 0
    parts = x.reread(x.bits - skipped).floats() * 2.0**-skipped if skipped else x.floats()
    return parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]  # type: ignore[no-any-return]


def _series(u: Fixed, denominator: Callable[[int], int], reduction: int, accuracy: int) -> Fixed:
    """Return the sum of u^n / denominator(n) over n >= 1, given that |u| < 2^-reduction.

    The denominators are 1 and then at least n in size.
    """
    rough = _complex(u, reduction)
    if not (np.abs(rough).max() + 2 * u.error / 2**u.bits) * 2**reduction < 0.99:
        raise ProofError("the short factors did not reduce an argument")
    if min(accuracy, u.bits) <= 2 * reduction + _FLOAT_BITS:
        return u + _rest_by_floats(rough, u, denominator, reduction)
    return u + _rest_by_horner(u, denominator, reduction)


def _rest_by_floats(
    rough: NDArray[Any], u: Fixed, denominator: Callable[[int], int], reduction: int
) -> Fixed:
    """Return the terms n >= 2, which are below 2^-2R in size."""
    shift = 2 * reduction + 64
    rest = (
        rough * rough * (1 / denominator(2) + rough * (1 / denominator(3) + rough / denominator(4)))
    )
    parts = np.array([rest.real, rest.imag][: u.shape[0]]) * 2.0**shift
    rounding = 1 << max(0, u.bits - 2 * reduction - _FLOAT_BITS)
    inherited = (u.error >> reduction - 2) + 1
    exact = Fixed.from_ratios(parts.astype(np.int64), shift, u.bits)
    return replace(exact, error=exact.error + rounding + inherited)


def _rest_by_horner(u: Fixed, denominator: Callable[[int], int], reduction: int) -> Fixed:
    """Return the terms n >= 2 by Horner's rule, with R bits less for each later term."""
    bits, parts = u.bits, u.shape[0]
    last = (bits - 1) // reduction
    times_v = _multiplier(u.reread(bits - reduction))  # Here v = 2^R u.
    rest = _reciprocal(denominator(last), parts, bits - last * reduction)
    for n in range(last - 1, 1, -1):
        finer = rest.bits + reduction
        rest = _reciprocal(denominator(n), parts, finer) + times_v(rest).reread(finer)
    rest = times_v(times_v(rest)).reread(bits)
    return replace(rest, error=rest.error + 1)  # The 1 covers the terms after the last.


def _multiplier(v: Fixed) -> Callable[[Fixed], Fixed]:
    """Return the product by v, real or complex, at the precision of the other factor."""
    rows = [v] if v.shape[0] == 1 else [v, Fixed.concatenate([-v[1:], v[:1]], axis=0)]
    matrix = Fixed.concatenate([row[None] for row in rows], axis=0).carried()
    return lambda x: matrix.truncated(x.bits).sum_of_products(x[:, None])


@lru_cache(maxsize=256)
def _reciprocal(denominator: int, parts: int, bits: int) -> Fixed:
    """Return 1 / denominator, as a real or complex vector of length 1."""
    value, rest = divmod(1 << bits, denominator)
    return Fixed.from_integers([value, 0][:parts], bits, error=int(rest != 0)).reshape(parts, 1)
