import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest

import mertens
from processes import flip_bit
from references import gp_file, gp_values, table


def as_file(constants):
    return "q,a,M,B,C\n" + "".join(f"{c.q},{c.a},{c.M},{c.B},{c.C}\n" for c in constants.values())


def test_the_public_names():
    assert all(getattr(mertens, name) for name in mertens.__all__)
    assert dir(mertens) == sorted(mertens.__all__)


def test_a_value_loses_nothing():
    value, true = mertens.class_constants(5, -3, 60).M, gp_values(5, "M")[1]
    lower, upper = value.interval
    assert lower < true < upper < lower + Fraction(1, 10**60)
    number = value.mpf  # taken at mpmath's default of 53 bits
    assert Fraction(*mpmath.libmp.to_rational(number._mpf_)) == (lower + upper) / 2
    assert float(value) == float(true)
    assert repr(value) == f"<Value {value.digits}...>"


def test_values_pickle_and_show():
    constants = mertens.class_constants(3, 1)
    long = mertens.prime_sum("1/p", mod=3, classes=0, digits=5000)
    for thing in (constants, long, mertens.l_tail(5, 2, 2, 10)):
        assert pickle.loads(pickle.dumps(thing)) == thing
    assert "<th>M(3,1)</th>" in constants._repr_html_()
    assert constants.C.digits in constants._repr_html_()
    assert long.digits in repr(long)


@pytest.mark.parametrize(
    "row", table("gp/tails.csv"), ids=lambda row: "{q}.{label}-{k}".format(**row)
)
def test_tails_by_conrey_label(row):
    tail = mertens.l_tail(int(row["q"]), int(row["label"]), int(row["k"]), cutoff=30, digits=40)
    for part, text in ((tail.real, row["real"]), (tail.imag, row["imag"])):
        assert part.proven
        assert Fraction(part.digits) == Fraction(text[:-10])


def test_tails_at_the_edges():
    with mpmath.workdps(40):
        assert (
            abs(mertens.l_tail(4, 3, 1, cutoff=0, digits=30).mpc - mpmath.log(mpmath.pi / 4))
            < 1e-30
        )
    tiny = mertens.l_tail(4, 3, 50, cutoff=100, digits=10).real  # about 101^-50
    assert (tiny.digits, tiny.proven) == ("0.0000000000", True)
    assert float(tiny) == pytest.approx(101.0**-50 - 103.0**-50 - 107.0**-50 + 109.0**-50, rel=1e-2)


def test_a_tail_at_large_k_is_a_short_sum():
    tail = mertens.l_tail(100003, 1, 1000, cutoff=1000).real
    assert tail.proven
    first_two = Fraction(1, 1009**1000) + Fraction(1, 1013**1000)
    assert first_two < tail.interval[0] < tail.interval[1] < first_two * Fraction(1001, 1000)


def test_the_callers_precision_neither_matters_nor_changes():
    with flint.ctx.workprec(7), gmpy2.context(precision=9), mpmath.workprec(11):
        assert as_file(mertens.modulus_constants(23, 33)) == gp_file(23, 33)
        assert mertens.l_tail(5, 2, 1, 10).real.mpf
        assert mertens.prime_product("1-1/p^2").digits == "0.60792710185402662866"
        folder = mertens.run(q=5, digits=31, method="paper", jobs=1)
        assert as_file(mertens.load(folder, 5)) == gp_file(5, 31)
        assert (flint.ctx.prec, gmpy2.get_context().precision, mpmath.mp.prec) == (7, 9, 11)


def test_from_several_threads():
    requests = [(q, digits) for digits in (10, 100, 40, 75) for q in (5, 84, 23, 12)]
    before = flint.ctx.prec
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda request: as_file(mertens.modulus_constants(*request)), requests)
        assert list(found) == [gp_file(*request) for request in requests]
    assert flint.ctx.prec == before


def test_other_kinds_of_integers():
    assert mertens.class_constants(
        np.int32(5), gmpy2.mpz(2), np.uint8(9)
    ) == mertens.class_constants(5, 2, 9)
    union = mertens.prime_sum("1/p^2", mod=gmpy2.mpz(5), classes=np.array([1, 4]))
    assert union == mertens.prime_sum("1/p^2", mod=5, classes=[1, 4])
    assert len(list(mertens.run(q=np.arange(3, 6), digits=np.int64(5)).glob("*/*.csv"))) == 3


def test_bad_arguments():
    for q in (5.0, "5", True):
        with pytest.raises(TypeError, match="q must be an integer"):
            mertens.modulus_constants(q)
    for call in (
        lambda: mertens.class_constants(6, 3),
        lambda: mertens.modulus_constants(10**5000),
        lambda: mertens.l_tail(6, 3, 1, 10),
        lambda: mertens.l_tail(5, 2, 0, 10),
        lambda: mertens.prime_sum("1/p^2", mod=4),
        lambda: mertens.run(q=[]),
    ):
        with pytest.raises(mertens.InputError):
            call()


def test_loading(results):
    for asked, digits in ((None, 50), (20, 20), (30, 30)):
        assert as_file(mertens.load(results, 12, asked)) == gp_file(12, digits)
    for constants, true in zip(mertens.load(results, 5).values(), gp_values(5, "M"), strict=True):
        assert constants.M.interval[0] < true < constants.M.interval[1]
    with pytest.raises(mertens.InputError, match="no results for q = 99"):
        mertens.load(results, 99)
    flip_bit(results / "digits-50" / "q5.csv")
    with pytest.raises(mertens.RunError, match="checksum"):
        mertens.load(results, 5)
