"""Whatever the costs, a plan meets the hypotheses of its bounds and asks for enough bits."""

from fractions import Fraction
from itertools import product
from math import log, log2

import pytest
from flint import arb, fmpq

from mertens import InputError
from mertens.ntheory.primes import totient
from mertens.plans import large_primes
from mertens.plans.large_primes import LargePrimes
from mertens.plans.mertens import MertensRequest
from mertens.plans.precision import Precision
from mertens.records.tails import CachedBlock, TailId
from mertens.tails.bounds import argument_bound
from mertens.terms.expansion import Expansion

PRINCIPAL = (((1, Fraction(1)),),)


def power(s=2, j=0, d=1, A=1, rho=1):
    """The series of log(p)^j / p^s, with this bound on its coefficients."""
    return Expansion(j, d, Fraction(A), rho, {}, lambda n: {s * d: fmpq(1)} if n >= s * d else {})


def sums(*parts, moduli=(5,), digits=1, extra_bits=0, combinations=None):
    """Each part is a case."""
    return LargePrimes(
        request=MertensRequest(moduli),
        precision=Precision(digits, extra_bits=extra_bits),
        moduli=moduli,
        cases=tuple((part,) for part in parts),
        combinations=combinations,
    )


def block(X, exponents, error=1):
    return CachedBlock("", {"X": X, "bits": 500}, dict.fromkeys(map(TailId, exponents), error))


@pytest.fixture
def adopted(monkeypatch):
    """The plans that use a block. Each has its demand in the place of its tasks."""
    monkeypatch.setattr(large_primes, "tail_tasks", lambda moduli, X, demand, phi: demand)
    return lambda own, cached: list(own._plans_from_cache([cached], cached.key["X"]))


def test_the_cutoff_is_at_least_4_rho_for_every_case(adopted):
    own = sums(power(), power(rho=100))
    assert own.outline.least_cutoff >= 400
    assert [len(adopted(own, block(X, [2]))) for X in (399, 400)] == [0, 1]


def test_the_least_cutoff_leaves_room_to_prove_the_branch():
    """The bound must stay below 2 pi, also with an L-value as small as 1/10."""
    for q in (5, 10_007, 9_999_991):
        outline = sums(power(1), moduli=(3, q)).outline
        assert argument_bound(q, outline.least_cutoff, arb(0.1)) < 6, q
        assert outline.phi >= totient(q)


def test_a_cached_cutoff_too_low_for_the_branch_serves_only_if_it_has_the_tail_at_1(adopted):
    own = sums(power(1), moduli=(10_007,))
    least = own.outline.least_cutoff
    for X, exponents, serves in (
        (least - 1, [2], False),
        (least - 1, [1], True),
        (least - 1, range(1, 99), True),
        (least, [2], True),
    ):
        assert bool(adopted(own, block(X, exponents))) == serves, (X, exponents)


def test_a_cached_tail_is_used_only_if_it_is_about_as_fine_as_a_new_one(adopted):
    """What is lacking is computed to the whole accuracy. The weight at s = 2 is 1."""
    own = sums(power(), digits=30)
    for lacking_bits, is_used in ((0, True), (10, False)):
        error = 2 ** (500 - own._accuracy + lacking_bits) - 1
        cached = CachedBlock("", {"X": 64, "bits": 500}, {TailId(2): error, TailId(4): 1})
        [plan] = adopted(own, cached)
        assert (TailId(2) in plan.cached[cached]) == is_used
        assert is_used or plan.tasks[TailId(2)] == own._accuracy


def test_a_table_has_the_bits_for_the_sign_of_its_smallest_row():
    """A class may have no prime below q log(q)^2. A retry adds its bits to these."""
    for (s, d), q, extra_bits in product(((6, 1), (6, 10), (9, 10)), (3, 8191), (0, 32)):
        own = sums(power(), power(s, d=d), moduli=(1, q), extra_bits=extra_bits)
        assert own._accuracy > min(s, 6) * log2(q * log(q) ** 2) + extra_bits, (s, d, q)
    own = sums(power(), power(6), moduli=(3,))
    assert own._accuracy > sums(power(), moduli=(3,))._accuracy


def test_the_assembly_works_at_no_less_than_the_accuracy():
    parts = power(), power(j=16), power(A=2**200), power(rho=2**18)
    for part, combinations in product(parts, (None, PRINCIPAL)):
        own = sums(part, combinations=combinations)
        assert own._bits >= own._accuracy >= own.precision.accuracy


def test_the_limit_on_bits_counts_the_accuracy_and_the_size_of_the_weights():
    """At X = 2^19 and rho = 2^10, K is a ninth of the bits, and (rho/2)^K doubles them."""
    for bits, is_refused in ((49_000, False), (51_000, True)):
        for own in (
            sums(power(rho=2**10), extra_bits=bits),
            sums(power(), power(rho=2**10, A=2**bits)),
        ):
            if is_refused:
                with pytest.raises(InputError, match="bits of working precision"):
                    own._last_exponent(2**19)
            else:
                assert own._last_exponent(2**19) == pytest.approx(bits / 9, rel=0.01)


def test_vast_coefficients_are_refused_before_a_cutoff_is_chosen():
    with pytest.raises(InputError, match="bits of working precision"):
        _ = sums(power(A=2**100_001)).outline
