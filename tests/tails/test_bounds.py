"""What is known of a tail beforehand."""

import mpmath
import pytest
from flint import arb

from mertens.tails.bounds import argument_bound, size_bound


@pytest.mark.parametrize(("cutoff", "k", "bits"), [(1000, 2, 64), (1000, 5, 200), (1000, 5, 16)])
def test_the_size_bound_covers_all_integers_above_the_cutoff(cutoff, k, bits):
    true = mpmath.zeta(k, cutoff + 1) * 2**bits
    assert true <= size_bound(cutoff, k, bits) <= 1.01 * true + 1


@pytest.mark.parametrize(
    ("q", "cutoff", "least"), [(3, 2, 2), (101, 256, 0.3), (10**7, 10**6, 0.07)]
)
def test_the_argument_bound_is_the_written_one(q, cutoff, least):
    """No character comes near it, so that only the formula shows a lost term."""
    log_q, log_x = mpmath.log(q), mpmath.log(cutoff)
    delta = min(0.8 * least / (log_q**2 / 2 + log_q / 2 + 1), 1 / (log_x + 3))
    written = -mpmath.log(1 - cutoff**-delta) + mpmath.asin(0.8) + delta * (log_x + 3)
    assert float(argument_bound(q, cutoff, arb(least))) == pytest.approx(written, rel=1e-9)


def test_the_argument_bound_leaves_room_at_the_limits():
    assert 3 < argument_bound(10**7, 10**6, arb(0.07)) < 6.2


def test_bounds_refuse_what_they_do_not_cover():
    for call in (
        lambda: size_bound(10, 1, 64),
        lambda: size_bound(-1, 2, 64),
        lambda: argument_bound(2, 100, arb(1)),
        lambda: argument_bound(5, 1, arb(1)),
        lambda: argument_bound(5, 100, arb(0, 1)),
    ):
        with pytest.raises(ValueError, match="need"):
            call()
