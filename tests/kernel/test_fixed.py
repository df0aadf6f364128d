"""Fixed-point arithmetic against exact rationals."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from enclosures import assert_encloses, at_the_edge, fixed
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.convolution import convolve
from mertens.kernel.fixed import BASE, Fixed

seeds, sizes, precisions = st.integers(0, 999), st.integers(1, 9), st.sampled_from([16, 48, 160])


def sample(rng, shape, bits):
    """An array, and true values at the very edge of its error. Extreme limbs are frequent."""
    one, error = 1 << bits, rng.choice([0, 1, 500])
    held = [rng.choice([one - 1, -1, 0, rng.randint(-9 * one, 9 * one)]) for _ in np.ndindex(shape)]
    true = [Fraction(x + rng.choice([-error, error]), one) for x in held]
    return Fixed.from_integers(held, bits, error).reshape(*shape), np.reshape(true, shape)


@given(seeds, sizes, sizes, sizes, precisions)
def test_matrix_product(seed, rows, terms, columns, bits):
    rng = random.Random(seed)
    (a, x), (b, y), (c, z) = (
        sample(rng, shape, bits) for shape in ((rows, terms), (terms, columns), (terms, columns))
    )
    assert_encloses(a @ (b - c), x @ (y - z), terms * 25_000)


@given(seeds, sizes, precisions)
def test_entrywise_operations(seed, n, bits):
    rng = random.Random(seed)
    (a, x), (b, y) = sample(rng, (n, 3), bits), sample(rng, (n, 3), bits)
    factors = np.array([-512, 3, 512])
    assert_encloses(a.sum_of_products(b), (x * y).sum(axis=0), n * 12_000)
    assert_encloses((a + b).scaled(factors, 10), (x + y) * factors / 1024, 502)
    assert_encloses(a.total(), x.sum(axis=0, keepdims=True), 500 * n + 1)
    assert_encloses(sum([a] * 20, b), 20 * x + y, 21 * 500)
    assert_encloses(a.truncated(16), x, 502)
    assert_encloses(-a, -x, 500)
    assert_encloses(a.halved(), x / 2, 251)
    assert_encloses((a + b + b).halved(), (x + 2 * y) / 2, 751)


@given(seeds, sizes, precisions)
def test_convolution(seed, n, bits):
    rng = random.Random(seed)
    (kernel, h), (columns, x) = sample(rng, (n,), bits), sample(rng, (n, 2), bits)
    true = np.array([sum(h[(k - i) % n] * x[i] for i in range(n)) for k in range(n)])
    assert_encloses(convolve(kernel, columns), true, n * 12_000)


def test_sums_add_their_errors_and_sizes():
    (a, x), (b, y) = at_the_edge([[4 * 2**32 - 1]] * 3, 32, 70), at_the_edge([[2**32 - 1]], 32, 5)
    assert_encloses(a + b, x + y, 75)
    assert_encloses(a.total(), [[3 * x[0, 0]]], 211)
    assert_encloses(a.signed_sums(np.ones((1, 3))), [[3 * x[0, 0]]], 211)
    assert_encloses(sum([a] * 40_000, a), 40_001 * x, 70 * 40_001)  # past an int32 without carries


def test_joined_arrays_take_the_weaker_promise():
    (a, x), (b, y) = at_the_edge([[0]], 16, 1), at_the_edge([[5 * 2**16 - 1]], 16, 9)
    assert_encloses(Fixed.concatenate([a, b + b], axis=0), [x[0], 2 * y[0]], 18)
    assert_encloses(a.with_entries(0, [0], b[0]), y, 9)


def test_a_cut_adds_its_unit_to_the_error_rounded_up():
    a, x = at_the_edge([2**32 - 1], 32, 5 * 2**16 - 1)
    assert_encloses(a.truncated(16), x, 6)
    words = np.array([[0], [2**32 - 1]])
    assert_encloses(Fixed.from_words(words, 16, a.error), x, 6)
    b, y = at_the_edge([2**32 - 1], 32, 7)
    assert_encloses(b.scaled(1, shift=1), y / 2, 5)
    assert_encloses(b.halved(), y / 2, 5)
    assert b.scaled(1, shift=1).error == b.halved().error == 5  # ceil(7 / 2) + 1


@pytest.mark.parametrize("bits", [16, 48, 96])
def test_ratios(bits):
    numerators = [2**62 + 12345, -(2**62) - 1, -1, 0]
    true = [Fraction(n, 2**64) for n in numerators]
    assert_encloses(Fixed.from_ratios(np.array(numerators), 64, bits), true, 1)


@pytest.mark.parametrize(
    ("left", "right"),
    [((9 << 32, 0), (0, 1000)), ((0, 1000), (9 << 32, 0)), ((0, 2**40), (0, 2**40))],
    ids=["the right error", "the left error", "both errors"],
)
def test_a_product_where_one_error_dominates(left, right):
    (a, x), (b, y) = (at_the_edge([[held]] * 4, 32, error) for held, error in (left, right))
    true = 4 * x[0, 0] * y[0, 0]
    most = 1.2 * (true * 2**32 + 40)
    assert_encloses(a.transposed() @ b, [[true]], most)
    assert_encloses(a.sum_of_products(b), [true], most)
    assert_encloses(convolve(a[:, 0], b), [[true]] * 4, most)


def test_a_product_covers_the_digits_that_it_leaves_out():
    a, x = at_the_edge([[2**320 - 1]] * 4, 320, 0)
    assert_encloses(a.transposed() @ a, [[4 * x[0, 0] ** 2]], 90)
    assert_encloses((a + a + a).sum_of_products(a + a + a), [36 * x[0, 0] ** 2], 800)


def test_the_error_of_a_product_is_the_written_one():
    """Its single units hide behind one another."""
    a, b = fixed([[3 << 16]] * 5, 16, 7), fixed([[1 << 16]] * 5, 16, 11)
    exact = 5 * (4 * 11 + 2 * 7 + 1) + 1
    assert convolve(a[:, 0], b).error == exact
    assert a.sum_of_products(b).error == exact + 5 * 2 + 1


@pytest.mark.parametrize("places", [-3, -1, 0, 1, 3])
def test_rereading_keeps_the_counts_of_units(places):
    held = [0, -1, 2**48 - 1, -(2**48)] if places > 0 else [-1, 70_000 << 80, -(70_001 << 80) + 1]
    bits = 80 - 16 * places
    _, true = at_the_edge(held, bits, 3)
    assert_encloses(fixed(held, 80, 3).reread(bits), true, 3)


@pytest.mark.parametrize("held", [1 << 80, -(2 << 80), 1 << 48, -(1 << 64)])
def test_what_does_not_fit_is_not_reread(held):
    with pytest.raises(ProofError, match="too large"):
        fixed([held], 80).reread(32)


@given(seeds, precisions)
def test_rows_as_bytes_and_as_floats(seed, bits):
    rng = random.Random(seed)
    ends = [1 << rng.randrange(bits + 9) for _ in range(4)]
    held = [[rng.choice([end - 1, -end, rng.randrange(-end, end)]) for _ in "ab"] for end in ends]
    x = fixed(held, bits)
    assert [list(row) for row in x.packed()] == held
    assert x.sizes() == [max(max(n, ~n) for n in row).bit_length() for row in held]
    assert Fixed.from_integers(x.packed()[0], bits, 0).integers().tolist() == held[0]
    cut = max(0, bits - 80)
    assert x.floats().tolist() == [[(n >> cut) / 2 ** (bits - cut) for n in row] for row in held]


def test_what_would_not_be_exact_is_refused():
    large, small = fixed([2**26 << 16] * 4, 16), fixed([1] * 4, 16)
    many = fixed([1], 4800).take(np.zeros(8000, dtype=int))
    for cause, call in [
        ("exact in float64", lambda: large.reshape(1, 4) @ large.reshape(4, 1)),
        ("exact in float64", lambda: many.sum_of_products(many)),
        ("exact in float64", lambda: small.sum_of_products(fixed([1] * 4, 32))),
        ("a number is too large", lambda: fixed([2**28 << 16], 16)),
        ("a factor is too large", lambda: small.scaled(3, shift=2)),
        ("a factor is too large", lambda: small.scaled(2**47, shift=48)),
        ("a convolution is too large", lambda: convolve(large, fixed([[8 << 16]] * 4, 16))),
    ]:
        with pytest.raises(ProofError, match=cause):
            call()


@pytest.mark.parametrize("last", [(2**27 - 1 << 16) - 1, -(2**27 - 1 << 16)])
def test_sixteen_of_the_largest_numbers_fit_a_word(last):
    assert 16 * fixed([0, last], 16).top < 2**31
    with pytest.raises(ProofError, match="a number is too large"):
        fixed([0, last + (1 if last > 0 else -1)], 16)


@pytest.mark.parametrize("bits", [16, 160])
@pytest.mark.parametrize("terms", [1, 5, 64])
def test_a_product_of_any_size_is_exact_or_refused(terms, bits):
    """The limbs are full, so that the sums in float64 are as long as they can be."""
    verdicts = set()
    for size in range(8, 27):
        a, x = at_the_edge([[(1 << size + bits) - 1]] * terms, bits, 0)
        b, y = at_the_edge([[(1 << bits) - 1]] * terms, bits, 0)
        try:
            products = a.sum_of_products(b), (b.transposed() @ a)[0], convolve(a[:, 0], b)[0]
        except ProofError:
            verdicts.add("refused")
            assert terms << size >= 2**26
        else:
            verdicts.add("exact")
            for found in products:
                assert_encloses(found, [terms * x[0, 0] * y[0, 0]], terms * bits)
    assert verdicts == ({"exact", "refused"} if terms > 1 else {"exact"})


@pytest.mark.parametrize("sign", [1, -1])
def test_a_scaling_takes_one_half_and_no_more(sign):
    a, x = at_the_edge([2**32 - 1, -(2**32)], 32, 8)
    assert_encloses(a.scaled(sign * 2**15, shift=16), sign * x / 2, 5)
    with pytest.raises(ProofError, match="a factor is too large"):
        a.scaled(np.array([0, sign * (2**15 + 1)]), shift=16)


def test_the_limbs_of_a_small_factor_count_toward_the_longest_sum():
    """4096 products of 26 bits and 16 bits make 54 bits, on whichever side the small one stands."""
    large, small = (fixed([[(1 << size + 16) - 1]] * 4096, 16) for size in (26, 0))
    for a, b in ((large, small), (small, large)):
        with pytest.raises(ProofError, match="exact in float64"):
            a.sum_of_products(b)


def fullest(top, spread):
    """Numbers of both signs whose limbs all but break their promises, and their true values."""
    whole, limb = top - spread - 1, spread * BASE - 1
    limbs = [[whole, -whole], *[[limb, -limb if spread > 1 else 0]] * 2]
    true = sum(np.array(row) * Fraction(1, BASE**i) for i, row in enumerate(limbs))
    return Fixed(np.array(limbs, dtype=np.int32), 0, top, spread), true


def test_negation_and_halving_keep_the_promises_on_sizes():
    for top, spread in product((1000, 1001), range(1, 9)):
        x, true = fullest(top, spread)
        assert_encloses(-x, -true, 0)
        assert_encloses(x.halved(), true / 2, 1)


def test_the_error_of_a_half_is_the_written_one():
    """It is ceil(e / 2) + 1."""
    assert [fixed([1], 16, e).halved().error for e in (0, 1, 2, 7, 100)] == [1, 2, 2, 5, 51]


def test_a_number_that_is_doubled_again_and_again_is_carried_in_time():
    x, true = at_the_edge([2**32 - 1], 32, 0)
    for _ in range(18):
        x, true = x + x, 2 * true
    assert_encloses(x, true, 0)


def test_the_entries_that_stay_keep_their_size():
    x = fixed([[0, 9 << 16]], 16).with_entries(0, [0], fixed([1], 16))
    assert_encloses(x, [[2**-16, 9]], 0)


def test_no_vectors_have_no_error_and_no_size():
    nothing = Fixed.no_vectors(3, 32)
    assert (nothing.shape, nothing.bits, nothing.error, nothing.top) == ((0, 3), 32, 0, 0)


def test_signed_sums_add_the_errors_of_a_column():
    x, true = at_the_edge([[5], [-7], [11]], 16, 100)
    signs = np.array([[1, 1, 1], [1, -1, 1]])
    assert_encloses(x.signed_sums(signs.astype(float)), signs @ true, 301)


def test_a_row_is_packed_in_the_fewest_bytes():
    rows = fixed([[0, -1], [127, -128], [128, 0], [-129, 0], [1 << 42, 0]], 16).packed()
    assert [row.width for row in rows] == [1, 1, 2, 2, 6]


def test_a_number_is_reread_just_if_it_has_a_limb_to_spare_for_each_place():
    for places, size, sign in product((1, 2, 3), range(16, 81, 8), (1, -1)):
        # Here the low bits are set too, so that several limbs are in the way at once.
        for held in (sign << size, sign * ((1 << size) + (1 << size - 16))):
            x, bits = fixed([held], 64), 64 - 16 * places
            if -(BASE << bits) <= held < BASE << bits:
                assert x.reread(bits).integers().tolist() == [held]
            else:
                with pytest.raises(ProofError, match="lower precision"):
                    x.reread(bits)


def test_a_scaling_takes_products_of_limbs_up_to_62_bits():
    zero = fixed([0], 16)
    for x, largest in [
        (zero, 2**46),
        (replace(zero, spread=4), 2**44),
        (replace(zero, top=2**20), 2**42),
    ]:
        assert_encloses(x.scaled(largest, shift=48), [0], 1)
        with pytest.raises(ProofError, match="a factor is too large"):
            x.scaled(largest + 1, shift=48)


def test_the_longest_sum_of_a_product_is_the_written_one():
    """In each term, two products have an integer part, and at most one for each limb has none."""
    terms, zeros = 1024, fixed([0], 32).take(np.zeros(1024, dtype=int))
    for own, other in [(1, 1), (4, 1), (1, 4), (3, 5)]:
        small = replace(zeros, spread=other)
        top = (2**53 // terms - 3 * own * other * BASE**2) // (2 * other * BASE)
        fits, beyond = (replace(zeros, top=size, spread=own) for size in (top, top + 1))
        for way in (1, -1):
            assert Fixed.sum_of_products(*[fits[:, None], small[:, None]][::way]).shape == (1,)
            with pytest.raises(ProofError, match="exact in float64"):
                Fixed.sum_of_products(*[beyond[:, None], small[:, None]][::way])


def test_a_sum_of_products_broadcasts_either_factor():
    (a, x), (b, y) = (
        at_the_edge([[3 << 16], [5]], 16, 0),
        at_the_edge([[1, 2], [7 << 16, 4]], 16, 0),
    )
    for found in (a.sum_of_products(b), b.sum_of_products(a)):
        assert_encloses(found, (x * y).sum(axis=0), 8)


def test_a_matrix_product_is_the_same_in_blocks_of_any_size(monkeypatch):
    rng = random.Random(1)
    monkeypatch.setattr(thresholds, "PRODUCT_LIMBS_AT_ONCE", 1)
    for bits, rows, columns in product((0, 48), (1, 4, 99), (1, 2, 9)):
        monkeypatch.setattr(thresholds, "FEWEST_PRODUCT_ROWS", rows)
        monkeypatch.setattr(thresholds, "FEWEST_PRODUCT_COLUMNS", columns)
        a, b = (
            fixed([[rng.getrandbits(bits + 2) for _ in range(n)] for _ in "ab"], bits)
            for n in (2, 5)
        )
        by_entries = a.transposed()[:, :, None].sum_of_products(b[:, None])
        assert (a @ b).integers().tolist() == by_entries.integers().tolist(), (bits, rows, columns)
