"""What the check of a single file finds and counts."""

from math import gcd

from handling import edit_values, shift
from mertens.verify import fresh, one_file
from mertens.verify.constants import classical_values
from mertens.verify.counts import Counts, TierReport
from mertens.verify.identities import Totals
from mertens.verify.one_file import Check, outcomes_of
from verify.samples import file_of, sealed, true_file


def outcome(file, divisors=(), is_wanted=True, is_recomputed=False):
    [found] = outcomes_of([Check(file, is_wanted, tuple(divisors), (), is_recomputed)], {})
    return found


def units(q):
    return [a for a in range(q) if gcd(a, q) == 1]


def relations(counts):
    return counts.relations, counts.independent, counts.unchecked_relations


def test_a_relation_is_counted_as_checked_or_as_unchecked():
    """The relation 2 | 84 has its closed form, and follows from 2 | 12 | 84."""
    counts, failures = outcome(true_file(84), [true_file(12)])
    absent = {3, 4, 6, 7, 14, 21, 28, 42}
    assert (failures, counts.absent_divisors) == ([], absent)
    assert (counts.files, counts.neighbours, counts.classes, counts.sums_over_a) == (1, 0, 24, 1)
    assert relations(counts) == (1 + 4, 4, sum(len(units(q)) for q in absent))


def test_a_relation_is_independent_unless_a_modulus_lies_between():
    """4 and 6 lie between 2 or 3 and 84, but nothing lies above 7. The values do not matter."""
    divisors = [file_of(q, *[["1.00"] * len(units(q))] * 3) for q in (3, 4, 6, 7)]
    counts, _ = outcome(true_file(84, 2), divisors)
    assert relations(counts)[:2] == (1 + 2 + 2 + 2 + 6, 2 + 2 + 6)


def test_a_neighbour_has_only_its_relations_with_the_wanted_files():
    counts, failures = outcome(true_file(84), [true_file(12)], is_wanted=False)
    assert (failures, counts.absent_divisors, relations(counts)) == ([], set(), (4, 4, 0))
    assert (counts.files, counts.neighbours, counts.classes, counts.sums_over_a) == (0, 1, 0, 0)


def test_a_failure_names_its_class_except_in_the_sum_over_a():
    file = true_file(12)
    shift(file.path, 2, 2, 5000)
    assert outcome(file)[1] == [
        f"{file.path}: M = B - log C fails at a = 5 by 5.0e-7",
        f"{file.path}: the sum over a of M fails by 5.0e-7",
        f"{file.path}: the relation 2 | 12 for M (with its closed form) fails at a = 1 by 5.0e-7",
    ]


def test_a_likely_cause_is_given_once():
    for has_checksum in (False, True):
        file = sealed(true_file(5)) if has_checksum else true_file(5)
        edit_values(file.path, lambda text: text[:-5] + "00000")
        first, *others = outcome(file)[1]
        assert "spreadsheet" in first
        assert others
        assert not any("spreadsheet" in failure for failure in others)


def test_a_likely_cause_is_not_looked_for_where_a_checksum_holds_or_nothing_fails():
    file = true_file(5)
    edit_values(file.path, lambda text: text[:-5] + "00000")
    assert outcome(file, is_wanted=False)[1] == []
    assert "spreadsheet" not in outcome(sealed(file))[1][0]


def test_a_file_is_computed_again_only_if_it_passes_all_else(monkeypatch):
    monkeypatch.setattr(fresh, "difference", lambda file: "it differs")
    file = true_file(5)
    counts, failures = outcome(file, is_recomputed=True)
    assert (counts.recomputed, failures) == (1, ["it differs"])
    shift(file.path, 1, 2, 99)
    counts, failures = outcome(file, is_recomputed=True)
    assert (counts.recomputed, "it differs" in failures) == (0, False)


def test_the_totals_come_with_the_classes_of_the_divisor():
    file = true_file(84)
    F = one_file._quantity(file, Counts(), {10: classical_values(10)})
    values = F.read(file)
    totals, M = Totals(F, values), dict(zip(units(84), values.printed[0], strict=True))
    for q1 in (1, 2, 3, 4, 6, 7, 12, 14, 21, 28, 42):
        classes, total = totals.modulo(q1)
        assert classes.tolist() == units(q1)
        assert total.printed[0].tolist() == [sum(M[b] for b in M if b % q1 == a) for a in units(q1)]


def test_a_tier_keeps_the_counts_of_each_name_apart():
    tier = TierReport(digits=10)
    for name, files in ((None, 1), ("s", 10), ("t", 100), ("s", 1000)):
        tier.of(name).files += files
    assert (tier.files, tier.named["s"].files, tier.total(lambda c: c.files)) == (1, 1010, 1111)
    assert tier.largest_residual == 0
