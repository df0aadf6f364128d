"""How the checks are handed out, and what the report gathers."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from handling import shift
from mertens.config.model import Config, Tier
from mertens.cost import model
from mertens.execute.local import ThisProcess
from mertens.execute.scheduler import Scheduler
from mertens.machine.progress import Observer
from mertens.store.reading import StoredFile
from mertens.verify import checks, fresh, recompute
from mertens.verify.checks import Verification, check, verify
from mertens.verify.constants import Constants, classical_values
from mertens.verify.cost import classical_seconds, cost_of
from mertens.verify.one_file import Check
from mertens.verify.selection import checks_of
from verify.samples import Listener, file_of, sealed, true_file


def finished(*files):
    work = Verification(checks_of(files, [], set()))
    Scheduler(ThisProcess(), Observer()).run(work.among([]))
    return work


def test_every_check_has_a_cost_and_a_task():
    """A run that has nothing to compute ends at once if its checks have no task."""
    for q, digits, name, is_recomputed in product((1, 30, 210), (1, 1000), (None, "s"), (0, 1)):
        file = StoredFile(Path(), q, digits, name)
        divisors = tuple(replace(file, q=d) for d in range(2, q) if q % d == 0)
        one = Check(file, True, divisors, (), is_recomputed)
        assert min(cost_of(one).seconds, cost_of(one).memory, classical_seconds(digits)) > 0
        assert Verification([one]).tasks == 1


def test_the_checks_of_a_run_are_known_before_its_folder_exists():
    assert Verification.of_run(Config((Tier(10, (range(3, 4),)),), Path("absent"))).tasks == 1


def test_the_constants_of_all_primes_come_first_and_only_m_b_and_c_wait_for_them():
    files = [true_file(5), file_of(1, ["0.5"], name="s")]
    jobs = Verification(checks_of(files, [], set())).ready_jobs()
    [first], [second] = map(next, jobs)
    [[started], _] = second.call[1]
    assert (first.call, started.file.name) == ((classical_values, (10,)), "s")


def test_a_check_that_cannot_run_does_not_take_its_partner_down(monkeypatch):
    real = Constants.read
    monkeypatch.setattr(Constants, "read", lambda F, file: real(F, file) if file.q != 5 else 1 / 0)
    work = finished(true_file(5), true_file(12))
    for _ in range(2):  # Asking for the report does not change it.
        report = work.report()
        [failure] = report.failures
        assert "q5.csv: it could not be checked" in failure
        assert report.tiers[0].files == 1


def test_remarks_are_in_the_order_of_the_moduli(monkeypatch):
    """The larger file is checked first."""
    monkeypatch.setattr(model, "BUNDLE_SECONDS", 10)
    work = finished(file_of(1, ["0.5"], name="s"), file_of(5, ["0.5"] * 4, name="s"))
    assert list(work.report().tiers[0].named["s"].remarks.values()) == [[1, 5]]


def test_the_checks_start_no_worker_unless_they_are_asked_to(monkeypatch):
    real, asked = checks.workers_for, []
    monkeypatch.setattr(
        checks, "workers_for", lambda jobs, **more: asked.append(jobs) or real(1, **more)
    )
    check([true_file(1)], [], Observer(), set())
    verify(Path(), listener := Listener())
    assert asked == [1, 1]
    assert listener.left == [pytest.approx(0)]


def test_just_the_small_loose_files_without_a_provenance_are_computed_again(monkeypatch):
    again = []
    monkeypatch.setattr(fresh, "difference", again.append)
    monkeypatch.setattr(fresh, "_MOST_CLASSES", 1)
    small, _ = true_file(1, folder="."), true_file(5, folder=".")
    sealed(true_file(2, folder="."))
    true_file(1, 12)
    assert verify(Path()).failures == []
    assert [file.path for file in again] == [small.path]


def test_a_file_is_absent_if_only_its_provenance_is_there():
    gone, renamed = (sealed(true_file(q)) for q in (1, 2))
    gone.path.unlink()
    renamed.path.rename(renamed.path.with_suffix(".CSV"))
    for q, digits in ((1, 12), (2, 10)):  # These share a folder, though not their decimals.
        sealed(true_file(q, digits, "."))
    assert [tier.absent_files for tier in verify(Path()).tiers] == [[], [gone.path]]
    assert [tier.absent_files for tier in verify(Path(), only=bool).tiers] == [[], []]


def test_recomputing_asks_the_papers_method_for_just_these_files(monkeypatch):
    def run(config, observer):
        """The modulus 12 fails."""
        asked = {(q, tier.digits) for tier in config.tiers for q in tier.moduli()}
        assert (config.method, asked) == ("paper", {(5, 10), (12, 10), (1, 8)})
        for q, digits in asked - {(12, 10)}:
            true_file(q, digits, config.output / f"digits-{digits}")
        return SimpleNamespace(failures=["12 has failed"])

    monkeypatch.setattr(recompute, "run", run)
    files = [true_file(5), true_file(12), true_file(1, 8)]
    shift(files[0].path, 3, 4, 1)
    assert list(recompute.disagreements(files, 1, Observer())) == [
        "12 has failed",
        f"{files[0].path}: the paper's method gives another C(5,3)",
    ]
