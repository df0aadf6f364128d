"""Each kind of error is planted in bare files, and must be caught."""

import pickle
import re
from pathlib import Path

import mpmath
import pytest

import mertens
from handling import command, edit, shift, swap_values
from mertens.cost import model
from mertens.execute.local import ThisProcess
from mertens.execute.scheduler import Scheduler
from mertens.execute.tasks import results_of
from mertens.machine import resources
from mertens.machine.progress import Observer
from mertens.store import forms
from mertens.store.finding import find_files
from mertens.store.results import ResultFile
from mertens.verify.checks import Verification, verify
from mertens.verify.constants import Constants
from mertens.verify.selection import checks_of
from processes import cli, flip_bit


def failures(folder):
    return "\n".join(verify(folder).failures)


def test_true_files_pass_with_the_counts_of_the_definition(results):
    report = verify(results)
    fine, coarse = report.tiers
    assert not report.failures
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
        (lambda rows: rows.pop(2), "the class a = 2 is missing"),
        (lambda rows: rows.pop(), "the class a = 6 is missing"),
        (lambda rows: rows.append(rows[-1]), "line 8: the class a = 6 is there twice"),
        (lambda rows: rows.clear(), "the file is empty"),
        (lambda rows: rows[2].__setitem__(2, "0.5"), "line 3: M has 1 decimals, not 20"),
        (lambda rows: rows[2].__setitem__(3, "nan"), "line 3: B is 'nan'"),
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
    said = command("verify", results, status=1).stderr
    assert "q23.csv: its checksum" in said
    assert "q5.json is damaged" in said


def test_recomputing_catches_what_identities_cannot(bare):
    edit(bare / "digits-20" / "q23.csv", swap_values)
    assert failures(bare) == ""
    assert (
        "4 files, all digits agree" in command("verify", bare, "--recompute", "--q", "3,5").stdout
    )
    said = command("verify", bare, "--recompute", "--q", "19-23", status=1).stderr
    assert "q23.csv: the paper's method gives another M(23,2)" in said


def test_a_colleagues_loose_files_with_gaps(results):
    Path("loose").mkdir()
    for q in (3, 12, 24):
        text = (results / "digits-20" / f"q{q}.csv").read_text()
        Path(f"loose/q{q}.csv").write_bytes((text + "\n").replace("\n", "\r\n").encode("utf-8-sig"))
    shown = command("verify", "loose").stdout
    assert "20 decimals: 3 files, 14 classes, 0 checksums" in shown
    assert "10 relations between moduli (7 independent)" in shown
    assert "3 loose files compared with a fresh computation" in shown
    assert "not checked: 12 relations that need q = 4, 6, 8" in shown


def test_the_classical_constant_is_computed_apart():
    from mertens.verify.constants import ULP, classical_values

    with mpmath.workdps(60):
        assert abs(classical_values(40).printed[0, 0] - mpmath.mertens * 10**40 * ULP) <= 2


def test_an_empty_or_wrong_folder_is_an_error():
    Path("empty/digits-20").mkdir(parents=True)
    assert "holds no result files" in cli("verify", "empty", status=2).stderr
    assert "is not a folder" in cli("verify", "absent", status=2).stderr
    Path("q3.txt").touch()
    with pytest.raises(mertens.InputError, match="not named like a result file"):
        command("verify", "q3.txt")


def test_a_file_is_checked_with_the_relations_that_touch_it(results):
    tier = results / "digits-20"
    for other in ("digits-50/q8.csv", "digits-20/q12.csv"):
        flip_bit(results / other)
    shown = command("verify", tier / "q8.csv").stdout
    assert "20 decimals: 1 file, 4 classes, 1 checksum" in shown
    assert "1 sum over a, 11 relations" in shown  # 2 | 8, 4 | 8, 8 | 16 and 8 | 24
    assert "3 other files read" in shown
    assert "2 files, all" in command("verify", *tier.glob("q[57].csv"), "--recompute").stdout
    shift(tier / "q24.csv", 1, 2, 9)
    assert "the relation 8 | 24" in command("verify", tier / "q8.csv", status=1).stderr


def test_a_run_verifies_what_its_config_asks_for(results):
    for other in ("digits-50/q7.csv", "digits-20/q11.csv"):
        flip_bit(results / other)
    Path("my.yaml").write_text("tiers: [{digits: 20, q: [7, 25]}]")
    shown = command("run", "my.yaml", "--verify", "--jobs", 1).stdout
    assert shown.startswith("20 decimals: 2 files, 26 classes, 2 checksums")
    assert "50 decimals" not in shown
    shift(results / "digits-20" / "q5.csv", 1, 2, 9)
    assert "the relation 5 | 25" in command("run", "my.yaml", "--verify", status=1).stderr


def damage_many(folder):
    for q in (5, 12, 20, 24):
        shift(folder / "digits-20" / f"q{q}.csv", 1, 2, 50)
    flip_bit(folder / "digits-50" / "q9.csv")
    (folder / "digits-20" / "q8.csv").unlink()


def test_the_report_is_the_same_in_whatever_order_tasks_end(results, named, monkeypatch):
    damage_many(results)
    expected = verify(results), verify(named)
    assert len(expected[0].failures) > 10
    real = ThisProcess.drain

    def last_first(workers, ready):
        ready.rotate(1)
        return real(workers, ready)

    monkeypatch.setattr(ThisProcess, "drain", last_first)
    monkeypatch.setattr(model, "BUNDLE_SECONDS", 1e-9)
    assert repr((verify(results), verify(named))) == repr(expected)


def test_workers_give_the_same_report(results, named):
    damage_many(results)
    here, away = (cli("verify", results, named, "--jobs", jobs, status=1) for jobs in (1, 2))
    assert (away.stdout, away.stderr) == (here.stdout, here.stderr)


def test_a_task_needs_no_disk(results):
    work = Verification(checks_of(find_files(results), [], set()))
    for job in work.among([]):
        if job is None:
            break
        [task] = next(job)
        hidden = results.rename("hidden")
        outcome = results_of([pickle.loads(pickle.dumps(task.call))])
        hidden.rename(results)
        with pytest.raises(StopIteration):
            job.send(outcome)
    report = work.report()
    assert (report.failures, [tier.checksums for tier in report.tiers]) == ([], [10, 22])


def test_a_check_starts_once_its_files_are_there(results):
    files = {file.q: file for file in find_files(results / "digits-20") if file.q in (3, 5, 9)}
    work = Verification(checks_of(list(files.values()), [], set()))
    work.expect(files.values())

    def checked_after(q):
        work.arrived(files[q])
        Scheduler(ThisProcess(), Observer()).run(work.among([]))
        return work.report().tiers[0].classes

    assert [checked_after(q) for q in (9, 5, 3)] == [0, 4, 4 + 2 + 6]


def test_a_run_checks_the_bytes_on_the_disk(monkeypatch):
    real = ResultFile.write

    def write_and_damage(file, *arguments):
        real(file, *arguments)
        shift(file.path, 1, 2, 9 * (file.path.name == "q5.csv"))
        return True

    monkeypatch.setattr(ResultFile, "write", write_and_damage)
    said = command("run", "--q", "3-10", "-d", 10, "-j", 1, "--verify", status=1).stderr
    assert "q5.csv: its checksum" in said
    assert "q10.csv: the relation 5 | 10 for M" in said


def test_a_check_that_cannot_run_is_a_failure(results, monkeypatch):
    real = Constants.read
    monkeypatch.setattr(Constants, "read", lambda F, file: real(F, file) if file.q != 7 else 1 / 0)
    report = verify(results / "digits-20")
    [failure] = report.failures
    assert "q7.csv: it could not be checked: ZeroDivisionError" in failure
    assert report.tiers[0].files == 21


def test_a_file_that_cannot_be_read(results):
    (results / "digits-20" / "q23.csv").unlink()
    (results / "digits-20" / "q23.csv").mkdir()
    assert "cannot read " in failures(results)


@pytest.mark.parametrize("row", [2, 5, 22])
def test_long_files_are_read_in_runs_of_rows(bare, monkeypatch, row):
    monkeypatch.setattr(forms, "_ROWS_AT_ONCE", 4)
    path = bare / "digits-20" / "q23.csv"
    edit(path, lambda rows: rows.insert(row - 1, rows.pop(row)))
    assert failures(bare) == ""
    shift(bare / "digits-20" / "q11.csv", 7, 3, 1)
    assert "agreement between tiers fails: B(11,7)" in failures(bare)


def test_the_estimate_has_the_checks_and_no_more_jobs_than_cores(monkeypatch):
    def seconds(*flags):
        shown = command("run", "--q", "2000-2100", "-d", 20, "--dry-run", *flags).stdout
        return float(re.search(r"time: +about ([\d.]+) s", shown)[1])

    monkeypatch.setattr(resources, "cores", lambda: 2)
    assert seconds("-j", 8) >= seconds("-j", 2)
    assert seconds("-j", 1, "--verify") > seconds("-j", 1)


def test_progress_adds_up_to_its_estimate(results):
    class Recorder(Observer):
        def start(self, what, seconds, workers):
            self.left, self.steps = seconds, 0

        def worked(self, seconds):
            self.left, self.steps = self.left - seconds, self.steps + 1

    verify(results, recorder := Recorder())
    assert recorder.left == pytest.approx(0)
    assert recorder.steps > 2
