"""A folder as a pandas table."""

import sys
from decimal import Decimal

import pytest

import mertens
from references import gp_file


def as_file(frame):
    rows = (
        ",".join(f"{x:f}" if isinstance(x, Decimal) else str(x) for x in r) for r in frame.values
    )
    return "\n".join([",".join(frame.columns), *rows, ""])


def test_each_modulus_comes_once_with_all_its_decimals(results):
    frame = mertens.load_table(results)
    assert frame.q.unique().tolist() == list(range(3, 25))
    assert (frame.q.dtype, frame.a.dtype) == (int, int)
    assert as_file(frame[frame.q == 12]) == gp_file(12, 50)
    assert as_file(frame[frame.q == 23]) == gp_file(23, 20)


@pytest.mark.parametrize("q", [5, "5", [5], range(5, 6)])
def test_choosing(results, q):
    assert as_file(mertens.load_table(results, q, digits=30)) == gp_file(5, 30)


def test_moduli_that_are_not_there(results, caplog):
    assert mertens.load_table(results, "10-15", 30).q.max() == 12
    assert "no such results for 3 of the moduli" in caplog.text
    with pytest.raises(mertens.InputError, match="no modulus"):
        mertens.load_table(results, [])


def test_a_named_table_marks_short_decimals(named):
    frame = mertens.load_table(named, "1,3", name="ratio")
    assert frame.iloc[0].tolist() == [1, 1, Decimal("2.5"), False]
    assert frame.proven[1:].all()
    with pytest.raises(mertens.InputError, match=r"named ration, only for .*ratio"):
        mertens.load_table(named, name="ration")


def test_pandas_is_optional(results, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert mertens.load(results, 5)
    with pytest.raises(mertens.InputError, match="needs the extra 'pandas'"):
        mertens.load_table(results)
