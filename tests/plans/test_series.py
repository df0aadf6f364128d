"""The parts of a plan take each prime exactly once, wherever the ends fall beside the cutoff."""

from collections import Counter

import pytest
from gmpy2 import is_prime

from mertens import prime_sum
from mertens.assembly.small_primes import PrimeRange
from mertens.cost import model
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries
from mertens.weights.classes import Classes

LAST = 1200
PRIMES = [n for n in range(LAST) if is_prime(n)]


def planned(text, classes, start, stop=None):
    series = PrimeSeries("sum", parse_term(text).tree, start, stop)
    return SeriesRequest(series, classes).plan(Precision(3))


def times_taken(plan):
    """Return how often each prime is in the parts and the tails, less how often it comes off."""
    q, counts = plan.request.classes.q, Counter()
    for stretch in (part.subject for part in plan.parts if isinstance(part.subject, PrimeRange)):
        for primes, _ in stretch.primes(plan.request.classes):
            for p in primes.tolist():
                counts[p] += -1 if stretch.modulus else 1
    if plan.K:
        counts.update(p for p in PRIMES if p > plan.X and q % p)
    return {p: count for p, count in counts.items() if count and p < LAST}


@pytest.mark.parametrize("text", ["1/p^2", "1/p^2 + 1/2^p", "1/p^2 + 1/1.1^p"])
@pytest.mark.parametrize("q", [1, 6, 37, 211])
def test_an_infinite_sum(text, q):
    everything = Classes.union_of(q, range(q))
    X = planned(text, everything, 2).X
    for start in (0, 3, X, X + 1, X + 2, 37, 38, 211, 212):
        found = times_taken(planned(text, everything, start))
        assert found == {p: 1 for p in PRIMES if p >= start}, start


@pytest.mark.parametrize("stop", [0, 2, 36, 37, *range(1090, 1098)])
def test_a_finite_sum_in_many_parts(stop, monkeypatch):
    monkeypatch.setattr(model, "BLOCK_SECONDS", 1e-12)
    for start in (0, 2, 3, 37, 38):
        plan = planned("1/p", Classes(1), start, stop)
        assert times_taken(plan) == {p: 1 for p in PRIMES if start <= p <= stop}
        assert len(plan.parts) > 5 or stop < 1000
        plan = planned("1/p", Classes.union_of(74, [2, 37]), start, stop)
        assert times_taken(plan) == {p: 1 for p in (2, 37) if start <= p <= stop}


@pytest.mark.parametrize("term", ["1/p^2", "1/p^(3/2)", "log(p)^2/p^(3/2)", "1/(p^(3/2)*log(p))"])
def test_the_shortest_series_meets_the_hypotheses_of_its_bound(term):
    """The term is so small that its accuracy asks for no tail at all."""
    lower, upper = prime_sum(f"10^-60*{term}", digits=1).interval
    assert 0 < lower < upper < 1e-58
