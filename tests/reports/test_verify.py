"""Each kind of error is planted in bare files, and must be caught."""

import shutil
from pathlib import Path

import mpmath
import pytest

import mertens
from mertens.reports.verify import verify
from processes import cli, flip_bit


@pytest.fixture
def bare(results):
    for folder in results.glob("*/provenance"):
        shutil.rmtree(folder)
    return results


def failures(folder):
    found = []
    list(verify(folder, found.append))
    return "\n".join(found)


def edit(path, change):
    rows = [line.split(",") for line in path.read_text().splitlines()]
    change(rows)
    path.write_text("".join(",".join(row) + "\n" for row in rows))


def shift(path, row, column, units):
    def change(rows):
        text = rows[row][column]
        digits = len(text.partition(".")[2])
        value = int(text.replace(".", "")) + units
        rows[row][column] = (
            f"{'-' * (value < 0)}{abs(value) // 10**digits}.{abs(value) % 10**digits:0{digits}}"
        )

    edit(path, change)


def swap_values(rows):
    rows[2][2:], rows[3][2:] = rows[3][2:], rows[2][2:]


def test_true_files_pass_with_the_counts_of_the_definition(results):
    fine, coarse = verify(results, pytest.fail)
    phi = {q: len(mertens.modulus_constants(q, 1)) for q in range(2, 25)}
    assert coarse.relations == sum(q - 1 - phi[q] for q in range(3, 25))
    primes = (2, 3, 5, 7, 11)
    assert coarse.independent == sum(phi[q // p] for q in phi for p in primes if q % p == 0 < q - p)
    assert (coarse.sums_over_a, coarse.agreements, fine.checksums) == (22, 10, 10)
    assert 0 < coarse.largest_residual < 22e-20


@pytest.mark.parametrize("digits", [1, 2, 300])
def test_true_files_pass_at_any_precision(digits):
    assert failures(mertens.run(q="1-12" if digits > 2 else "1-60", digits=digits, jobs=1)) == ""


@pytest.mark.parametrize(("column", "name"), [(2, "M"), (3, "B"), (4, "log C")])
@pytest.mark.parametrize("units", [-4, 4])
def test_a_few_units_in_the_last_place(bare, column, name, units):
    shift(bare / "digits-50" / "q3.csv", 1, column, units)
    found = failures(bare)
    assert f"digits-50/q3.csv: the sum over a of {name} fails" in found
    assert f"q6.csv: the relation 3 | 6 for {name[-1]} (with q3.csv) fails at a = 1" in found
    assert "q3.csv: M = B - log C fails at a = 1" in found


def test_errors_that_cancel_in_the_sum(bare):
    shift(bare / "digits-20" / "q23.csv", 4, 2, 10)
    shift(bare / "digits-20" / "q23.csv", 9, 2, -10)
    [found] = failures(bare).splitlines()
    assert "q23.csv: M = B - log C fails at a = 4" in found
    assert found.endswith("and at 1 more")


def test_swapped_rows_break_a_relation(bare):
    edit(bare / "digits-20" / "q20.csv", swap_values)
    assert "q20.csv: the relation 5 | 20 for M" in failures(bare)


def test_one_unit_between_tiers(bare):
    shift(bare / "digits-20" / "q11.csv", 3, 3, 1)
    assert "q11.csv: agreement between tiers fails: B(11,3)" in failures(bare)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows.pop(2), "line 3: the class a = 2 is missing"),
        (lambda rows: rows.pop(), "line 7: the class a = 6 is missing"),
        (lambda rows: rows.append(rows[-1]), "rows after the last class"),
        (lambda rows: rows.clear(), "line 1: the header"),
        (lambda rows: rows[2].__setitem__(2, "0.5"), "line 3: not a row"),
        (lambda rows: rows[2].__setitem__(3, "nan"), "line 3: not a row"),
        (lambda rows: rows[2].__setitem__(0, "8"), "line 3: not a row"),
        (lambda rows: rows[2].__setitem__(4, "0." + "0" * 20), "C is below"),
    ],
)
def test_malformed_files(bare, change, cause):
    edit(bare / "digits-20" / "q7.csv", change)
    [found] = failures(bare).splitlines()
    assert "q7.csv" in found
    assert cause in found


def test_checksums(results):
    edit(results / "digits-20" / "q23.csv", swap_values)
    flip_bit(results / "digits-20" / "provenance" / "q5.json")
    said = cli("verify", results, status=1).stderr
    assert "q23.csv: its checksum" in said
    assert "q5.json is damaged" in said


def test_recomputing_catches_what_identities_cannot(bare):
    edit(bare / "digits-20" / "q23.csv", swap_values)
    assert failures(bare) == ""
    assert "4 files, all digits agree" in cli("verify", bare, "--recompute", "--q", "3,5").stdout
    said = cli("verify", bare, "--recompute", "--q", "19-23", status=1).stderr
    assert "q23.csv: the paper's method gives another M(23,2)" in said


def test_a_colleagues_loose_files_with_gaps(results):
    Path("loose").mkdir()
    for q in (3, 12, 24):
        text = (results / "digits-20" / f"q{q}.csv").read_text()
        Path(f"loose/q{q}.csv").write_bytes((text + "\n").replace("\n", "\r\n").encode("utf-8-sig"))
    shown = cli("verify", "loose").stdout
    assert "20 decimals: 3 files, 14 classes, 0 checksums" in shown
    assert "10 relations between moduli (7 independent)" in shown
    assert "not checked: 12 relations that need q = 4, 6, 8" in shown


def test_the_classical_constant_is_computed_apart():
    from mertens.reports.identities import UNIT, classical_values

    with mpmath.workdps(60):
        assert abs(classical_values(1, 40).printed[0, 0] - mpmath.mertens * 10**40 * UNIT) <= 2


def test_an_empty_or_wrong_folder_is_an_error():
    Path("empty/digits-20").mkdir(parents=True)
    assert "holds no result files" in cli("verify", "empty", status=2).stderr
    assert "is not a folder" in cli("verify", "absent", status=2).stderr
