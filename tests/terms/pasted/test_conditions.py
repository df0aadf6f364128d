"""What stands under a sum picks the primes that it says, found here one by one."""

import pytest

from mertens import InputError
from mertens.terms.pasted.ranges import nth_prime
from mertens.terms.pasted.trees import UnreadableError
from mertens.terms.readings import read_formula

PRIMES = [p for p in range(2, 60) if all(p % d for d in range(2, p))]


def primes_of(tree):
    """Return the primes below 60 that a sum runs over, or several sums that are added."""
    if tree.head == "+":
        return [p for part in tree.parts for p in primes_of(part)]
    assert tree.head == "sum"
    given = {option.text: [int(str(x)) for x in option.parts] for option in tree.parts[1:]}
    [q], [start], [stop] = given.get("mod", [1]), given.get("from", [2]), given.get("to", [60])
    return [p for p in PRIMES if start <= p <= stop and p % q in given.get("class", [0])]


def test_a_condition_picks_the_primes_that_meet_it():
    for condition, is_met in {
        "p in A002144": lambda p: p % 4 == 1,
        "p in A002145": lambda p: p % 4 == 3,
        "p in A065091": lambda p: p > 2,
        "p = ±3 mod 11": lambda p: p % 11 in (3, 8),
        "p = 2 (5)": lambda p: p % 5 == 2,
        "p = 0 mod 2": lambda p: p == 2,
        "p = 13 mod 1001": lambda p: p == 13,
        "p is a prime": lambda p: True,
        "5 < p": lambda p: p > 5,
        "p >= 3 <= 13": lambda p: 3 <= p <= 13,
        "p < 13 prime": lambda p: p < 13,
        "p < 13 p odd": lambda p: 2 < p < 13,
        "p != 5, p < 12": lambda p: p != 5 and p < 12,
        "p != 2, p < 3": lambda p: False,
    }.items():
        tree = read_formula(f"Sum_{{{condition}}} p").tree
        assert primes_of(tree) == list(filter(is_met, PRIMES)), condition


def test_the_bounds_may_stand_in_any_order_and_any_brackets():
    for text in [
        "Sum{3 <= p <= 7} p",
        "Sum_({p > 2}, p < 8) p",
        r"\sum^7_{p = 3, p prime} p",
        r"\sum_{p = 3, p prime}^7 p",
    ]:
        assert primes_of(read_formula(text).tree) == [3, 5, 7], text


def test_other_letters_run_over_the_integers():
    for text, standard in {
        "Sum_{a >= 2} 2^-a": "sum(2^(-k), k=2..)",
        "Sum_{p} Sum_{l >= 2} p^-l": "sum(sum(p^(-k), k=2..))",
        "Sum_{k=2..3} Sum_{k <= j <= 5} j": "sum(sum(j, j=k..5), k=2..3)",
    }.items():
        assert str(read_formula(text).tree) == standard


def test_a_condition_that_is_not_whole_is_refused():
    for condition, cause in {
        "prime = 1 mod 4": "expected a condition",
        "prime > 2": "expected a condition",
        "prime mod 4 = 1": "Give a class as in",
        r"prime \nmid 6": "expected a condition",
        "pi <= k <= 9": "expected a condition",
        "p + 4 prime": "expected a condition",
        "3 < prime": "expected one letter",
        "p != mod 4": "Give a class as in",
        "p != \N{ARABIC-INDIC DIGIT THREE}": "expected a number",
        "p != 3, 1": "only primes can be left out",
        "p = 3..7": "counted like an integer",
        "p < 2 + sqrt(4)": "must be an integer",
        "p = 1 mod 1": "at least 2, and 1 is not",
        "p != 1 mod 1001": "at most 1000, and 1001 is not",
        "p != 1 mod 1000": "once rewritten, the expression is longer",
    }.items():
        with pytest.raises(InputError, match=cause):
            read_formula(f"Sum_{{{condition}}} p")


def test_the_primes_are_counted_up_to_the_millionth():
    assert [nth_prime(n + 1) for n in range(len(PRIMES))] == PRIMES
    assert nth_prime(10**6) == 15485863  # A006988
    with pytest.raises(UnreadableError, match="from 1 to 1,000,000,"):
        nth_prime(10**6 + 1)
