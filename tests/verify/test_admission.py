"""Which files are let through to an export or a plot, and with what warning."""

from math import gcd
from pathlib import Path

import pytest

from handling import edit, edit_values, shift, swap_values
from mertens.store import damage
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredFile
from mertens.verify import fresh
from mertens.verify.admission import admit
from verify.samples import Listener, file_of, sealed, true_file


def warnings_on(*files):
    admit(Path(), files, listener := Listener())
    assert listener.left == pytest.approx([0] * len(listener.left), abs=1e-9)
    assert listener.left
    return listener.warnings


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(fresh, "_MOST_CLASSES", 0)


def test_the_small_files_are_the_written_ones():
    for q, most_digits in ((1, 1808), (275, 100), (309, 0)):
        classes = sum(gcd(a, q) == 1 for a in range(q))
        for digits in (max(most_digits, 1), most_digits + 1):
            is_small = classes <= 200 and classes * (digits + 30) ** 2 <= 3_380_000
            assert fresh.is_small(StoredFile(Path(), q, digits)) == is_small, (q, digits)
            assert is_small == (digits <= most_digits)
    assert not fresh.is_small(StoredFile(Path(), 3, 10, "s"))


def test_a_fresh_computation_names_the_likely_cause():
    file = true_file(5)
    edit_values(file.path, lambda text: text[:-5] + "00000")
    assert "M(5,1) is not as computed again (only 5 decimals" in fresh.difference(file)


def test_a_checksum_is_enough():
    assert warnings_on(sealed(true_file(5)), sealed(true_file(12))) == []


def test_the_warning_names_the_first_bare_file_and_counts_the_others():
    one, two = (file_of(q, ["0.4522474200"], name="s") for q in (1, 2))
    assert f"the digits of {one.path}, for lack" in warnings_on(one)[0]
    assert f"the digits of {one.path} and 1 more, for lack" in warnings_on(one, two)[0]


def test_a_small_bare_file_is_said_to_equal_a_fresh_computation():
    assert warnings_on(true_file(1))[0].endswith("equal a fresh computation")


@pytest.mark.usefixtures("all_are_large")
def test_a_large_bare_file_is_compared_with_a_finer_tier():
    file = true_file(5)
    edit(file.path, swap_values)
    assert "can miss a few units" in warnings_on(file)[0]
    true_file(5, 12)
    with pytest.raises(BadFileError, match="agreement between tiers fails"):
        warnings_on(file)


@pytest.mark.usefixtures("all_are_large")
def test_damage_to_unrelated_files_does_not_keep_a_large_file_out():
    for other in (true_file(5, 8), true_file(5, 10, "."), true_file(12, 12)):
        shift(other.path, 1, 2, 99)
    file_of(5, ["0.123456789012"] * 4, name="s").path.write_text("")
    assert len(warnings_on(true_file(5, 10))) == 1


def test_the_refusal_of_a_bare_series_gives_a_cause_where_there_is_one():
    for texts, reason in [
        (["0.1234567891", "0.123456789"], r"has 9 decimals, not 10\. No checksum"),
        (["0.1234500000", "0.54321"], r"has 5 decimals, not 10 \(only 5 "),
        (["0.1234500000", "0.5432100000"], r"look rounded \(only 5 "),
        (["1.0000000000", "0.5432190000"], r"look rounded \(only 6 "),
        (["0.0000000000", "0.5432190000"], r"look rounded \(was it saved by a spreadsheet\?\)"),
    ]:
        with pytest.raises(BadFileError, match=reason):
            warnings_on(file_of(3, texts, name="s"))


def test_the_first_rows_decide_whether_a_series_looks_rounded(monkeypatch):
    file = file_of(5, ["0.1234500000", "0.5432100000", "0.1234567891", "0.9876543219"], name="s")
    assert len(warnings_on(file)) == 1
    monkeypatch.setattr(damage, "SAMPLE_ROWS", 2)
    with pytest.raises(BadFileError, match="look rounded"):
        warnings_on(file)
