"""The stored formats: exact round trips, damage, other versions, and samples of each release."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mertens
from mertens.records.tails import Tails
from mertens.store import encoding
from mertens.store.results import ResultFile
from mertens.store.seal import DamagedError, NewerFormatError
from processes import cli
from references import DATA, checksums_in, gp_file

KEY = {"method": "fast", "q": 5, "bits": 64}
numbers = st.one_of(st.integers(-300, 300), st.integers(-(2**200), 2**200))
blocks = st.lists(
    st.builds(
        Tails,
        st.one_of(st.integers(1, 99), st.sampled_from([Fraction(21, 10), Fraction(3, 2)])),
        st.integers(0, 2**90),
        st.lists(numbers, min_size=1),
        st.just(64),
        st.integers(0, 3),
        st.sampled_from([0, 1, -4]),
    ),
    min_size=1,
    max_size=4,
)


@given(blocks)
def test_blocks_come_back_exactly(block):
    assert list(encoding.decode(encoding.encode(KEY, block), {one.id for one in block})) == block


def test_numbers_of_5000_digits():
    block = [Tails(1, 7**6000, [-(10**5000), 0], 64)]
    assert list(encoding.decode(encoding.encode(KEY, block), {one.id for one in block})) == block


def damaged_copies(data):
    yield from (data[:length] for length in range(len(data)))
    for bit in range(8 * len(data)):
        yield (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))


def test_every_flipped_bit_and_every_truncation_is_damage():
    for copy in damaged_copies(encoding.encode(KEY, [Tails(1, 2, [3, -400], 64)])):
        with pytest.raises(DamagedError):
            encoding.contents(copy)
    file = ResultFile(Path("q3.csv"))
    file.write([b"text"], {}, "fast", {})
    intact = file.provenance_path.read_bytes()
    for copy in set(damaged_copies(intact)) - {intact.rstrip()}:
        file.provenance_path.write_bytes(copy)
        with pytest.raises(DamagedError):
            file.provenance()


def test_newer_versions_are_told_apart():
    data = encoding.encode(KEY, [Tails(1, 2, [3], 64)])
    for newer in (data.replace(b"tails 1", b"tails 2"), b"mertens-tails 3 and anything"):
        with pytest.raises(NewerFormatError):
            encoding.contents(newer)


def test_provenance_is_json(results):
    found = json.loads((results / "digits-20" / "provenance" / "q5.json").read_text())
    assert (found["format"], found["quantity"]) == (1, {"q": 5, "digits": 20})
    assert found["sha256"] == checksums_in(results)["digits-20/q5.csv"]
    record = found["computations"]["fast"]
    assert record["program"] == f"mertens {mertens.__version__}"
    assert record["guaranteed_decimals"] >= 20


def test_results_of_format_1_are_still_read():
    shutil.copytree(DATA / "format-1", ".", dirs_exist_ok=True)
    assert "0 files written, 2 already done" in cli("run", "config.yaml").stderr
    assert "2 checksums" in cli("verify", "results").stdout
    assert Path("results/digits-10/q5.csv").read_text() == gp_file(5, 10)
    assert mertens.load("results", 5)[2].C.digits == "0.5469758454"
    assert mertens.load_named("results", 5, "euler")[1].digits == "1.0109151606"


def test_the_cache_of_format_1_is_still_used(computed):
    shutil.copytree(DATA / "format-1" / "cache", "cache")
    mertens.run(DATA / "format-1" / "config.yaml", jobs=1)
    mertens.run(q=5, digits=10, cache="cache", method="paper", jobs=1)
    assert not computed
    assert checksums_in(Path("results")) == checksums_in(DATA / "format-1" / "results")
