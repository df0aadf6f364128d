"""Taylor coefficients and majorants, against series that are known in closed form."""

from fractions import Fraction
from math import factorial
from types import SimpleNamespace

import pytest
from flint import arb, arb_poly, fmpq, fmpq_poly

from mertens.balls.precision import precision
from mertens.terms.analytic import PRIMITIVES, Analytic, Majorants, Taylor, polynomial, primitive
from mertens.terms.functions import PI
from mertens.terms.log_weights import WEIGHT
from mertens.terms.reals import ONE, ZERO, Real, TooLargeError
from mertens.terms.sparse import SparsePolynomial

T, NOTHING = polynomial([0, 1]), polynomial([])


def keys(coefficients):
    return {n: c.key for n, c in coefficients.items()}


def test_a_majorant_at_t_has_the_sizes_of_the_coefficients():
    with precision(40):
        for name in PRIMITIVES:
            h = primitive(name, T)
            sizes = arb_poly([abs(c) for c in Taylor("rational").of(h, 20).coeffs()])
            majorant = Taylor("majorant").of(h, 20)
            assert all(majorant[n].overlaps(sizes[n]) for n in range(20)), name
            assert abs(Majorants(arb(0.125)).of(h) - sizes(0.125)) < 1e-17, name


def test_the_weight_has_the_majorant_1_and_no_series_in_t():
    assert Majorants(arb(0.5)).of(WEIGHT) == 1
    assert Taylor("majorant").of(WEIGHT, 3).coeffs() == [1]
    for ring in ("rational", "exact", "ball"):
        with pytest.raises(ValueError, match="no series in t alone"):
            Taylor(ring).of(WEIGHT, 3)


def test_no_later_step_hides_a_majorant_that_is_not_finite():
    for size in (arb.nan(), arb(0, "inf"), arb("inf"), arb("-inf")):
        unknown = Analytic("given", data=SimpleNamespace(size=lambda _, size=size: size))
        for name in PRIMITIVES:
            assert not Majorants(arb(0.5)).of(primitive(name, unknown)).is_finite(), (size, name)


def test_a_shift_moves_the_coefficients_and_drops_the_negative_powers():
    for places in range(-4, 8):
        h = primitive("exp", T).shifted(places)
        true = [fmpq(1, factorial(n - places)) if n >= places else 0 for n in range(6)]
        assert Taylor("rational").of(h, 6) == fmpq_poly(true), places


def test_exact_coefficients_may_be_irrational():
    """They are those of t^places exp(pi t) (1 + t)."""

    def true(n):
        powers = (k for k in (n, n - 1) if k >= 0)
        return sum(((PI ** Fraction(k)).times(fmpq(1, factorial(k))) for k in powers), ZERO)

    for places in (-1, 0, 2):
        h = (primitive("exp", T.scaled(PI)) * polynomial([1, 1])).shifted(places)
        assert keys(h.exact(4)) == {n: true(n - places).key for n in range(max(places, 0), 4)}


def test_only_an_irrational_factor_makes_a_series_irrational():
    assert primitive("exp", T).scaled(Real.of(3)).is_rational
    assert not primitive("exp", T.scaled(PI)).is_rational


def test_the_dropped_terms_add_up_along_the_worst_path():
    h = primitive("exp", T)
    assert (h.shifted(-2) * h.shifted(-5).shifted(4) + h).shifted(-1).dropped == 6


def test_polynomials_are_worked_out_unless_they_move_far():
    assert (polynomial([1, 1]) * polynomial([1, -1])).data == fmpq_poly([1, 0, -1])
    assert T.shifted(2).data == fmpq_poly([0, 0, 0, 1])
    assert T.shifted(2, is_far=True).step == "shifted"


def test_a_factor_0_makes_a_zero_that_is_seen():
    h = primitive("exp", T)
    zeros = NOTHING * h, h * NOTHING, h.scaled(ZERO), NOTHING.scaled(PI), NOTHING.shifted(9, True)
    assert [zero.is_zero for zero in zeros] == [True] * 5


def test_sparse_polynomials_compute_like_dense_ones():
    def sparse(x):
        return SparsePolynomial(dict(enumerate(map(Real.of, x.coeffs()))))

    f, g = fmpq_poly([2, -3, 0, 5]), fmpq_poly([7, 1, 4])
    pairs = [(sparse(f) + sparse(g), f + g), (sparse(f) * Real.of(3), 3 * f)]
    for n in range(7):
        pairs += [
            (sparse(f).times(sparse(g), n), (f * g).truncate(n)),
            (sparse(f).truncate(n), f.truncate(n)),
            (sparse(f).left_shift(n), f.left_shift(n)),
            (sparse(f).right_shift(n), f.right_shift(n)),
        ]
    for found, true in pairs:
        assert keys(found.coefficients) == keys(sparse(true).coefficients), true


def test_an_exact_product_multiplies_at_most_20000_pairs_of_terms():
    def product(*lengths):
        f, g = (SparsePolynomial(dict.fromkeys(range(n), ONE)) for n in lengths)
        return f.times(g, 1)

    assert keys(product(100, 200).coefficients) == {0: ONE.key}
    with pytest.raises(TooLargeError, match="too many"):
        product(113, 177)  # That makes 20,001.
