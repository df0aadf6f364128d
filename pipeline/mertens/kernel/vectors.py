"""What can be done with vectors in either of their two forms, among it the transform."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

from flint import arb

from mertens.balls.scaled import from_ulps, in_ulps
from mertens.cost import thresholds
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.groups import Groups
from mertens.records.columns import Column
from mertens.records.packed import Packed

Vectors = Fixed | list[Column]
"""These are the rows of an array of the shape (vectors, entries), or integers of any size."""

_V = TypeVar("_V", bound=Vectors)


def stacked(parts: Sequence[Fixed]) -> Fixed:
    """Return the vectors of each part in turn."""
    return Fixed.concatenate(parts, axis=0)


def difference(x: Vectors, y: Vectors) -> list[Column]:
    """Return x - y, vector by vector."""
    if isinstance(x, Fixed):
        return (
            x - (y if isinstance(y, Fixed) else stacked([Fixed.of(one)[None] for one in y]))
        ).columns()
    return [a - b for a, b in zip(x, _columns(y), strict=True)]


def principal_values(x: Vectors) -> list[arb]:
    """Return each vector's entry at the principal character of the first modulus."""
    firsts = x[:, :1].columns() if isinstance(x, Fixed) else x
    return [from_ulps(one.values[0], one.error, one.bits) for one in firsts]


def with_principal(groups: Groups, x: _V, row: int, balls: Sequence[arb]) -> _V:
    """Return x with these values, one for each modulus, at the principal characters of a row."""
    if isinstance(x, Fixed):
        return x.with_entries(row, groups.starts, Fixed.of(in_ulps(balls, x.bits)))  # type: ignore[return-value]
    columns = list(_columns(x))
    old, new = columns[row], in_ulps(balls, columns[row].bits)
    values = list(old.values)
    for place, value in zip(groups.starts, new.values, strict=True):
        values[place] = value
    columns[row] = Column(values, max(old.error, new.error), old.bits)
    return columns  # type: ignore[return-value]


def transform(groups: Groups, x: Vectors) -> Vectors:
    """Return Re + Im of sum_a x[a] chi(a) at each character chi, for each vector."""
    if isinstance(x, Fixed):
        return _transform_parts(groups, [x])[0]
    return transform_columns(groups, x)


def transform_columns(groups: Groups, columns: Sequence[Column]) -> list[Column]:
    """Return the transforms of integers of any size, which all have the same ulp."""
    bits, packed = columns[0].bits, Packed.joined([Packed.of(one.values) for one in columns])
    wide = bits_to_hold(Column(packed, 0, bits).largest_size()[1], bits)
    x = Fixed.from_integers(packed, wide, max(one.error for one in columns))
    [result] = _transform_parts(groups, [x.reshape(len(columns), -1)])
    return result.columns(bits)


def transform_together(
    groups: Groups, first: Fixed, second: Fixed, small: Fixed
) -> tuple[Fixed, Fixed, list[Column]]:
    """Return three transforms. One call for all saves time where the groups are small.

    The entries of `small` are positive. If they have many leading zeros, they are transformed
    apart and without those.
    """
    bits, short = small.bits, _without_leading_zeros(small)
    if small.limbs.size - short.limbs.size < thresholds.OWN_TRANSFORM_LIMBS * len(groups.each):
        first, second, small = _transform_parts(groups, [first, second, small])
    else:
        first, second = _transform_parts(groups, [first, second])
        [small] = _transform_parts(groups, [short])
    return first, second, small.columns(bits)


def bits_to_hold(largest: int, bits: int) -> int:
    """Return a precision in full limbs, at least `bits`, at which so many ulps are below 1."""
    return LIMB_BITS * -(-max(bits, largest.bit_length()) // LIMB_BITS)


def _transform_parts(groups: Groups, parts: list[Fixed]) -> list[Fixed]:
    ends = list(accumulate((part.shape[0] for part in parts), initial=0))
    if not ends[-1]:
        return parts
    rows = groups.hartley(stacked(parts).transposed()).transposed().carried()
    return [rows[start:end] for start, end in pairwise(ends)]


def _without_leading_zeros(x: Fixed) -> Fixed:
    """Return the same counts of ulps, which are positive, at the least precision that has room."""
    zeros = int(x.limbs.any(axis=(1, 2)).argmax()) - 1
    return x.reread(x.bits - LIMB_BITS * zeros) if zeros > 0 else x


def _columns(x: Vectors) -> list[Column]:
    return x.columns() if isinstance(x, Fixed) else x
