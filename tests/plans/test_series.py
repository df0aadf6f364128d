"""The parts of a plan take each prime exactly once, wherever the ends fall beside the cutoff."""

from collections import Counter
from itertools import product

import pytest
from gmpy2 import is_prime

from folded_terms import series_of
from mertens import InputError, prime_sum
from mertens.assembly.small_primes import PrimeRange
from mertens.cost import model
from mertens.ntheory.primes import primes_up_to
from mertens.plans.large_primes import LargePrimes
from mertens.plans.plan import Part, Plan
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.records.tails import CachedBlock, TailId
from mertens.weights.classes import Classes
from references import holds, width

LAST = 1200
PRIMES = [n for n in range(LAST) if is_prime(n)]
ALL_PRIMES = Classes.union_of(1, [0])


def planned(text, classes, start, stop=None):
    series = series_of(text, start=start, stop=stop)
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


def test_a_fast_part_enters_once_at_each_prime_up_to_y_and_is_bounded_above_it(monkeypatch):
    """The tails lack it, so a prime above X comes off them and enters whole. X = 0 has no tails."""

    def at_X(request, precision, _):
        return [Plan(request=request, precision=precision, bits=64, X=X, K=X)]

    monkeypatch.setattr(SeriesRequest, "_plans_for_large_primes", at_X)
    monkeypatch.setattr(SeriesRequest, "_last_fast_prime", lambda *_: Y)
    monkeypatch.setattr(SeriesRequest, "_has_tails", property(lambda _: X > 0))
    monkeypatch.setattr(SeriesRequest, "_prime_seconds", lambda *_: 1e-9)
    q, primes = 19, PRIMES[:10]
    for start in (2, 13, 14, 22, 23):
        series = series_of("1/p^2", start=start)
        request = SeriesRequest(series, Classes.union_of(q, range(q)))
        for X, Y in product((0, 10, 11, 18), (0, 7, 18, 19)):
            subjects = [part.subject for part in request.plan(Precision(3)).parts]
            whole, off = Counter(), Counter()
            for first, last, others, modulus in (x for x in subjects if isinstance(x, PrimeRange)):
                own = [p for p in primes if first <= p <= last and not p == q == modulus]
                (off if modulus else whole).update([*own, *others])
            assert [x for x in subjects if isinstance(x, int)] == [Y] * (Y > 0)
            for p in primes:
                is_in_tails = 0 < X < p != q
                assert whole[p] == (p >= start and (p <= max(X, Y) or p == q)), (start, X, Y, p)
                assert off[p] == (is_in_tails and (p < start or p <= Y)), (start, X, Y, p)


def test_a_fast_term_is_taken_as_far_as_the_first_prime_of_each_class():
    """Only that prime can show the sign of its row. One class mod 461 has none below 37,363."""
    for q, start in ((1, 31_398), (5, 20_000), (461, 2)):
        series = series_of("1/1.01^p", start=start)
        Y = SeriesRequest(series, Classes(q))._last_fast_prime(16)
        met = {p % q for p in primes_up_to(Y).tolist() if p >= start}
        assert met >= {a % q for a in range(1, max(q, 2))}, (q, start)


def test_a_few_primes_are_one_part_so_that_their_value_can_be_exact():
    for classes, start, stop in (
        (ALL_PRIMES, 2, 1223),
        (ALL_PRIMES, 10**9, 10**9 + 4000),
        (Classes.union_of(6, [2, 3]), 2, 10**10),
        (Classes.union_of(6, [2, 3]), 2, None),
    ):
        assert len(planned("1/p", classes, start, stop).parts) == 1, (start, stop)
    assert len(planned("1-kronecker(-4,p)^2", ALL_PRIMES, 2).parts) == 1  # Only p = 2 counts.


def test_primes_that_come_off_the_tails_count_negatively():
    plan = planned("1/p^2", ALL_PRIMES, 2)
    [piece] = plan.request.assemble(plan, Part("", 0, PrimeRange(2, 3, modulus=1), False), [])
    assert float(piece.values[0]) == pytest.approx(-1 / 4 - 1 / 9)


def test_a_table_is_assembled_from_all_characters():
    """The primes above 1200 add less than 10^-4 to each class."""
    plan = planned("1/p^2", Classes(3), 2)
    tails = [one for task in plan.tasks for one in task.tails()]
    pieces = [x for part in plan.parts for x in plan.request.assemble(plan, part, tails)]
    [column] = plan.request.enclose(plan, pieces, 2).columns
    for a, interval in enumerate(column, 1):
        assert holds(interval, sum(1 / p**2 for p in PRIMES if p % 3 == a), within=1e-4)
        assert 0 < width(interval) < 1e-4


def test_the_tails_have_the_period_of_the_symbols_too():
    series = series_of("kronecker(-4,p)/p^2")
    assert SeriesRequest(series, Classes(3)).modulus_of_tails == 12


def test_a_long_period_never_goes_to_all_characters_whatever_the_cache_holds(monkeypatch):
    def plan(sums, _):
        assert sums.combinations
        return Plan(request=sums.request, precision=sums.precision, bits=64, X=32, K=2)

    monkeypatch.setattr(LargePrimes, "plan", plan)
    series = series_of("kronecker(10^7+19,p)/p^2")
    of_all_characters = CachedBlock("", {"X": 32, "bits": 64}, {TailId(2): 1})
    assert SeriesRequest(series, ALL_PRIMES).plan(Precision(3), [of_all_characters]).K == 2


def test_planning_refuses_conflicting_options_and_too_many_bits():
    for is_finite_part, extra_bits, cause in ((True, 0, "infinite sum"), (False, 10**5, "bits")):
        series = series_of("1/p", stop=10, finite_part=is_finite_part)
        with pytest.raises(InputError, match=cause):
            SeriesRequest(series, ALL_PRIMES).plan(Precision(1, extra_bits=extra_bits))


def test_the_provenance_names_a_cutoff_only_if_there_are_tails():
    finite, infinite = (planned("1/p^2", Classes(3), 2, stop) for stop in (10, None))
    assert finite.request.provenance(finite) == {"parameters": {"bits": finite.bits}, "attempt": 1}
    parameters = infinite.request.provenance(infinite)["parameters"]
    assert (parameters["q"], parameters["X"], parameters["K"]) == (3, infinite.X, infinite.K)


def test_the_first_prime_of_a_class_is_looked_for_among_a_million_numbers():
    series = series_of("0.99^p")
    Y = SeriesRequest(series, Classes.union_of(700_001, [1]))._last_fast_prime(16)
    assert series.start + 10**6 <= Y < series.start + 10**6 + 10
