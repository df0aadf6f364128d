from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from mertens.batch.backlog import targets
from mertens.config.model import Config
from mertens.config.numbers import describe, moduli, moduli_remark
from mertens.config.reader import read_config
from mertens.errors import InputError
from references import ROOT
from texts import with_a_slip

CLEAN = "# A comment\ntiers:\n  - digits: 10\n    q: 3-30\n"


def read(content, **flags):
    path = Path("my.yaml")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_config(path, flags)


def files(config):
    return sorted((target.digits, target.q) for target in targets(config))


def with_q(text):
    return CLEAN.replace("3-30", text)


@pytest.mark.parametrize(
    "content",
    [
        *map(with_q, ["3..30", "3:30", "3 - 30", "3 : 30", "3 .. 30", "3 to 30", "'3-30'"]),
        *map(with_q, ["3\N{EN DASH}30", "{from: 3, to: 30}", "{FROM: '3', To: 030}", "3-3e1"]),
        *map(with_q, ["[3, 5, 4, 6-30]", "3, 4,5-30", "[3:20, {from: 10, to: 30}]", "3-3_0"]),
        with_q("\n      - 3-9\n      - 5-30"),
        *(CLEAN.replace("10", ten) for ten in ["010", "1e1", "1_0", '"10"', "+10", "10.0"]),
        CLEAN.replace("digits", "Digits").replace("tiers", "TIERS").replace("q:", "Q:"),
        CLEAN + "  - {digits: 10, q: 20-25}\n",
        CLEAN.replace("\n", "\t \n"),
        CLEAN.replace(": ", ":\t"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("# A", "\t# A"),
        f"---\n{CLEAN}...\n",
        "tiers:\n- {digits: &d 10, q: 3-9}\n- {digits: *d, q: 10-30}",
        *(
            CLEAN.encode(name)
            for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]
        ),
        with_q("3\N{EN DASH}30  # Ramaré, à peu près…").encode("cp1252"),
        CLEAN.replace("A comment", "модули").encode("cp1251"),
    ],
)
def test_spellings_of_one_request(content):
    assert files(read(content)) == [(10, q) for q in range(3, 31)]


@pytest.mark.parametrize(
    ("q", "dropped"),
    [
        ("[3-300, 840]", "840"),
        ("3-11, 12", "12"),
        ("[3-1000, 840, 7, 1]", "1, 840"),
        ("[3-300, 839, 840-841]", None),
    ],
)
def test_a_filter_that_drops_a_named_modulus_is_pointed_out(q, dropped):
    text = with_q(f"{q}\n    only: primes")
    remarks = [remark for remark in read(text).remarks if "`only: primes`" in remark]
    assert [f"drops q = {dropped} at 10 decimals" in one for one in remarks] == [True] * bool(
        dropped
    )
    assert not read(text, q="840").remarks
    assert not read(with_q(q)).remarks


def test_jobs_can_count_back_from_all_cores():
    assert read(CLEAN + "jobs: -1").jobs == -1
    assert read(CLEAN + "jobs: 4", jobs="-2").jobs == -2


def test_lists_and_primes():
    assert files(read(with_q("[3, 100]"))) == [(10, 3), (10, 100)]
    assert files(read(with_q("1-12\n    only: primes"))) == [(10, q) for q in (2, 3, 5, 7, 11)]
    assert files(read(with_q("1_000, 1e3, 10^3"))) == [(10, 1000)]


def test_settings_and_flags(monkeypatch):
    monkeypatch.setenv("HOME", "/home/someone")
    text = CLEAN + "output: ~/my results\ncache: 010\njobs: 3\nmethod: Paper\nkeep_tails: no\n"
    config = read(text)
    assert (config.output, config.cache) == (Path("/home/someone/my results"), Path("010"))
    assert (config.jobs, config.method, config.keep_tails) == (3, "paper", False)
    config = read(text, q="4", digits="7", jobs="auto", method="fast", output=None)
    assert (files(config), config.jobs, config.method) == ([(7, 4)], None, "fast")


BOMB = "a: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 8)}]\n" for i in range(1, 30)
)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("# only this\n", 1, "empty"),
        ("just words", 1, "key: value"),
        ("tiers: []", 1, "`tiers` is empty"),
        ("digits: 10\nq: 3", 1, "belongs in a tier"),
        (CLEAN + "ouptut: x", 5, "did you mean `output`"),
        (CLEAN + "    jobs: 2", 5, "belongs at the top level"),
        (CLEAN.replace("digits", "digts"), 3, "did you mean `digits`"),
        (CLEAN + "    Q: 5", 5, "repeats line 4"),
        (CLEAN.replace("    q: 3-30\n", ""), 3, "needs the key `q`"),
        (with_q("30-3"), 4, "reversed"),
        (with_q("{from: 9, to: 3}"), 4, "reversed"),
        (with_q("0"), 4, "q must be from 1 to 10,000,000, not 0"),
        (with_q("-3"), 4, "not -3"),
        (with_q("3-1e8"), 4, "q must be from 1"),
        (with_q("3.5"), 4, "whole number"),
        (with_q("1.000"), 4, "whole number"),
        (with_q("10,007"), 4, "thousands"),
        (with_q("2001-02-30"), 4, "a number or a range"),
        (with_q("9" * 5000), 4, "whole number"),
        (with_q(""), 4, "no value"),
        (with_q("[[3, 9]]"), 4, "list in a list"),
        (with_q("24-28\n    only: primes"), 5, "no prime"),
        (with_q("!!python/object/apply:os.system [true]"), 4, "tags"),
        (with_q("[3"), 4, "not valid YAML"),
        (with_q("*nothing"), 4, "no anchor"),
        (with_q("&self [*self]"), 4, "no anchor"),
        (with_q("[" * 50_000), 4, "nested"),
        (BOMB, 6, "aliases"),
        (CLEAN.replace("10", "yes"), 3, "digits must be a whole number, not 'yes'"),
        (CLEAN.replace("10", "10001"), 3, "from 1 to 10,000"),
        (CLEAN.replace("    q", "\tq"), 4, "tab"),
        (CLEAN + "---\n" + CLEAN, 7, "second"),
        (CLEAN + "jobs: 0", 5, "jobs must be from 1"),
        (CLEAN + "method: quick", 5, "fast or paper"),
        (CLEAN + "dask: somewhere", 5, "address"),
        ((CLEAN + "output: résultats").encode("cp1252"), 5, "not in UTF-8"),
        (CLEAN + "output: a\x01", 5, "control character"),
        (CLEAN + "    sums: {../x: 1/p^2}", 5, "cannot name a file"),
        (CLEAN + "    sums: {x: 1/p}", 5, "diverges"),
        (CLEAN + "    sums: {x: 1/(p-2)^2}", 5, "pole at the prime p = 2"),
        (CLEAN + "    parameters: {A: 1, K: 5, N: 9, T: 3}", 5, "T must be even"),
        (CLEAN + "    parameters: {K: 5, N: 9, T: 4}", 5, "one of `A` and `Aq`"),
    ],
    ids=lambda value: ascii(value)[-25:],
)
def test_refusals_name_file_line_and_cause(content, line, cause):
    with pytest.raises(InputError, match=rf"my\.yaml, line {line}: .*{cause}"):
        read(content)


def test_refusals_of_the_whole():
    with pytest.raises(InputError, match="at most 256 KiB"):
        read(CLEAN + "#" * 300_000)
    with pytest.raises(InputError, match=r"cannot read the config none\.yaml"):
        read_config(Path("none.yaml"), {})
    with pytest.raises(InputError, match="need `method: fast`"):
        read(CLEAN + "    sums: {x: 1/p^2}", method="paper").check()
    with pytest.raises(InputError, match="defined twice"):
        read(CLEAN + "    sums: {x: 1/p^2}\n    products: {x: 1+1/p^2}").check()


def test_the_shipped_configs():
    configs = {path.stem: read_config(path, {}) for path in (ROOT / "configs").glob("*.yaml")}
    assert configs["paper"] == Config()
    assert len(files(configs["q3000-20-decimals"])) == 2998
    assert all(files(config) for config in configs.values())


@given(
    st.lists(st.tuples(st.integers(1, 90), st.integers(0, 12)), min_size=1, max_size=6),
    st.sampled_from(["-", "..", ":", " - ", "\N{EN DASH}"]),
    st.sampled_from([", ", " , ", ","]),
)
def test_ranges_mean_their_members(pairs, to, comma):
    spans = moduli(comma.join(f"{a}{to}{a + n}" if n else str(a) for a, n in pairs))
    members = sorted({q for a, n in pairs for q in range(a, a + n + 1)})
    assert [q for span in spans for q in span] == members
    assert moduli(describe(spans)) == spans


numerals = st.sampled_from(["1", "3", "09", "30", "1_0", "100", "537", "1e3", "10^3", "10^7"])
ranges = st.one_of(
    numerals,
    st.builds("{}{}{}".format, st.integers(1, 9), st.sampled_from(["-", "..", ":"]), numerals),
)
lists = st.builds(str.join, st.sampled_from([",", ", "]), st.lists(ranges, min_size=1, max_size=3))


@given(with_a_slip(st.one_of(lists, lists.map("[{}]".format)), "0139-.:,_e^ []"))
def test_any_range_is_read_or_refused(text):
    remark = moduli_remark(text)
    try:
        spans = moduli(text)
    except InputError:
        reject()
    assert 1 <= spans[0][0] <= spans[-1][-1] <= 10**7
    assert all(one.stop < other.start for one, other in pairwise(spans))
    assert remark is None or "," in text
