"""Reruns, damaged files, full disks and refusals, with real files."""

import errno
import json
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mertens
from mertens.cost import model
from mertens.plans.precision import Precision
from mertens.store import files
from processes import PATIENCE, before_tails, cli, flip_bit, start
from references import checksums_in, gp_file, paper_checksums

RUN = ("run", "--q", "3-12", "--digits", 20, "--jobs", 1)
EXPECTED = paper_checksums(20, range(3, 13))
RESULT, PROVENANCE = Path("results/digits-20/q7.csv"), Path("results/digits-20/provenance/q7.json")


def block(q):
    [path] = Path(".cache/fast").glob(f"q{q}-*")
    return path


def test_only_what_is_missing_is_computed(computed):
    mertens.run(q="3-8", digits=20, jobs=1)
    written = RESULT.stat().st_mtime_ns
    mertens.run(q="3-12", digits=20, jobs=1)
    assert RESULT.stat().st_mtime_ns == written
    shutil.rmtree("results")
    mertens.run(q="3-12", digits=20, jobs=1)
    assert sorted(block.key["q"] for block in computed) == list(range(3, 13))
    assert checksums_in(Path("results")) == EXPECTED


def test_the_longest_modulus_comes_first(computed, monkeypatch):
    monkeypatch.setattr(model, "TOGETHER_SECONDS", 0)
    mertens.run(q=[3, 101, 210, 53], digits=20, jobs=1)
    assert [block.key["q"] for block in computed] == [101, 53, 210, 3]


def test_a_modulus_in_many_tasks_and_with_a_retry(computed, monkeypatch):
    monkeypatch.setattr(model, "BLOCK_SECONDS", 1e-9)
    monkeypatch.setattr(model, "MOST_BLOCKS", 10**9)
    monkeypatch.setattr(model, "SLICE_ROWS", 5)
    monkeypatch.setattr(Precision, "accuracy", property(lambda self: 80 + self.extra_bits))
    mertens.run(q=84, digits=30, jobs=1)
    assert Path("results/digits-30/q84.csv").read_text() == gp_file(84, 30)
    record = json.loads(Path("results/digits-30/provenance/q84.json").read_text())
    assert record["computations"]["fast"]["attempt"] == 2
    assert all(len(block.ids) == 1 for block in computed)


DAMAGE = {
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-30]),
    "flipped": flip_bit,
    "deleted": Path.unlink,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_noticed_and_repaired(damage):
    mertens.run(q="3-12", digits=20, jobs=1)
    DAMAGE[damage](RESULT)
    DAMAGE[damage](PROVENANCE.with_name("q5.json"))
    DAMAGE[damage](block(7))
    said = cli(*RUN).stderr
    assert re.search(r"q7\.csv is (damaged|missing): recomputing", said)
    assert re.search(r"q5\.(json is damaged|csv has no provenance): recomputing", said)
    assert "the cache lacks tails of q = 7" in said
    assert damage == "deleted" or f"{block(7)} is damaged" in said
    assert "2 files written" in said
    assert checksums_in(Path("results")) == EXPECTED


def test_a_block_under_the_wrong_name_is_not_used():
    mertens.run(q="3-12", digits=20, jobs=1)
    shutil.copy(block(9), block(7))
    RESULT.unlink()
    assert "made under other parameters" in cli(*RUN).stderr
    assert checksums_in(Path("results")) == EXPECTED


def test_a_stale_nfs_handle_is_a_missing_block(computed, monkeypatch):
    mertens.run(q="3-12", digits=20, jobs=1)
    stale, real = block(7), Path.open

    def on_nfs(path, *arguments, **options):
        if path == stale:
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", on_nfs)
    shutil.rmtree("results")
    computed.clear()
    mertens.run(q="3-12", digits=20, jobs=1)
    assert [block.key["q"] for block in computed] == [7]
    assert checksums_in(Path("results")) == EXPECTED


def test_newer_formats_are_left_alone():
    mertens.run(q="3-12", digits=20, jobs=1)
    newer = {PROVENANCE: b'{\n  "format": 2, "more": 1}', block(5): b"mertens-tails 2 future"}
    for path, data in newer.items():
        path.write_bytes(data)
    RESULT.write_text("future")
    RESULT.with_name("q5.csv").unlink()
    said = cli(*RUN, status=1).stderr
    assert all(f"{path} has format 2" in said for path in newer)
    cli("clean")
    assert all(path.read_bytes() == data for path, data in newer.items())
    assert RESULT.read_text() == "future"
    assert RESULT.with_name("q5.csv").read_text() == gp_file(5, 20)


def test_a_failed_write_names_the_path_and_loses_nothing():
    mertens.run(q="3-12", digits=20, jobs=1)
    wider = ("run", "--q", "3-12,199", "--digits", 20)
    done = cli(
        *wider, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000,) * 2)
    )
    assert re.search(r"cannot write \S*q199\S*: File too large", done.stderr)
    assert checksums_in(Path("results")) == EXPECTED
    assert not list(Path().rglob("*.tmp"))
    assert "1 file written, 10 already done" in cli(*wider).stderr


def test_a_disk_that_fills_up_during_the_run():
    Path("disk").mkdir()
    if subprocess.call(
        ["mount", "-t", "tmpfs", "-o", "size=1m", "none", "disk"], stderr=subprocess.DEVNULL
    ):
        pytest.skip("this user may not mount a small file system")
    try:
        fill = "if q == 5: os.system('head -c 2000000 /dev/zero > disk/filler 2> /dev/null')"
        said = cli(*RUN, "--out", "disk/results", status=1, env=before_tails(fill)).stderr
        assert re.search(r"cannot write disk/results/\S*q\d\S*: No space left", said)
        finished = checksums_in(Path("disk/results"))
        assert finished
        assert finished.items() < EXPECTED.items()
        Path("disk/filler").unlink()
        assert f"{len(finished)} already done" in cli(*RUN, "--out", "disk/results").stderr
        assert checksums_in(Path("disk/results")) == EXPECTED
    finally:
        subprocess.check_call(["umount", "disk"])


@pytest.mark.parametrize("flag", ["--out", "--cache"])
def test_a_folder_that_cannot_be_made(flag):
    Path("file").touch()
    assert "cannot write to the folder file/x" in cli(*RUN, flag, "file/x", status=1).stderr


def test_two_runs_at_once():
    runs = [start("run", "--q", "3-150", "--digits", 20, "--jobs", 1) for _ in range(2)]
    for run in runs:
        _, said = run.communicate(timeout=PATIENCE)
        assert run.returncode == 0, said
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 151))
    assert "148 checksums" in cli("verify", "results").stdout


def test_only_stale_temporary_files_are_cleared():
    mertens.run(q="3-12", digits=20, jobs=1)
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    live = files._temporary_in(RESULT.parent)
    stale = live.with_name(live.name.replace(f"-{os.getpid()}-", f"-{ended.pid}-"))
    foreign = live.with_name("notes.tmp")
    in_cache = [Path(".cache", folder, stale.name) for folder in ("fast", "theta", "zeta")]
    for path in (live, stale, foreign, *in_cache):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    cli(*RUN)
    assert set(Path().rglob("*.tmp")) == {live, foreign}


def test_clearing_and_dropping_tails_spare_other_files():
    mertens.run(q="3-12", digits=20, jobs=1)
    foreign = {Path(".cache/notes.txt"), Path(".cache/fast/q3-mine1.tails"), Path(".cache/fast/x")}
    for path in foreign:
        path.write_text("mine")
    Path("c.yaml").write_text("tiers: [{digits: 20, q: 3-15}]\nkeep_tails: false")
    RESULT.unlink()
    cli("run", "c.yaml")
    assert len(list(Path(".cache/fast").glob("*-bits*"))) == 9  # all but q = 7, and no new one
    assert "9 files deleted" in cli("clean").stderr
    assert {path for path in Path(".cache").rglob("*") if path.is_file()} == foreign
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 16))


def test_named_series_get_files_of_their_own():
    config = (
        "tiers:\n- digits: 20\n  q: [1, 5]\n  products: {{euler: '{}', ratio: (p^2+1)/(p^2-1)}}"
    )
    Path("c.yaml").write_text(config.format("p^2/(p^2-1)"))
    assert "ratio for q = 1 at 20 decimals: for a = 1 the value" in cli("run", "c.yaml").stderr
    lines = Path("results/digits-20/q5.euler.csv").read_text().splitlines()
    assert lines[:2] == ["q,a,value", "5,1,1.01091516060101952260"]  # OEIS A340004
    ratio = mertens.load_named("results", 1, "ratio")[1]
    assert not ratio.proven
    assert ratio.interval[0] < 2.5 < ratio.interval[1]
    assert "6 checksums" in cli("verify", "results").stdout

    Path("c.yaml").write_text(config.format("1/(1-p^-2)"))
    assert "0 files written" in cli("run", "c.yaml").stderr
    Path("c.yaml").write_text(config.format("1/(1-p^-4)"))
    assert "q5.euler.csv was made for another definition" in cli("run", "c.yaml").stderr
    assert (
        mertens.load_named("results", 5, "euler")[1].digits == "1.00006987283218426141"
    )  # A340808
