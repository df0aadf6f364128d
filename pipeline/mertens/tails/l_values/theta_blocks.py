"""L(s + h, chi) of a primitive real character from its theta function, at any s and any j.

With b = (s + h + a) / 2, and theta(y) the sum of chi(n) n^a e^(-y n^2),

    Gamma(b) L(s + h, chi) = the integral of theta(y) y^b d(log y) over y > 0.

The trapezoidal rule takes the integral, so the same values of theta serve every s. Those below
y = pi/q follow from the others by the functional equation. The proofs of the bounds are in
docs/internals/general-terms.md.
"""

from collections.abc import Sequence

from flint import arb, arb_poly, arb_series

from mertens.balls.scaled import as_ball
from mertens.balls.series import coefficients, series_length
from mertens.cost import theta_blocks
from mertens.cost.real_method import Workload
from mertens.cost.theta_blocks import STRIP, Grid
from mertens.records.tails import Exponent
from mertens.tails.l_values import alternating, theta_sums

Wanted = Sequence[tuple[Exponent, Sequence[int]]]


def covers(work: Workload) -> bool:
    return work.d not in alternating.DISCRIMINANTS


def seconds(work: Workload) -> tuple[float, float]:
    grid = theta_blocks.grid_for(work.d, work.s, work.bits)
    return theta_blocks.seconds(grid), theta_blocks.integral_seconds(grid, work.length)


def l_values(d: int, ks: Sequence[int], bits: int) -> list[arb]:
    return [value for [value] in taylor_series(d, [(k, [0]) for k in ks], bits)]


def taylor_series(d: int, wanted: Wanted, bits: int) -> list[list[arb]]:
    """Return the coefficients up to the highest j, for each s."""
    grid = theta_blocks.grid_for(d, float(max(s for s, _ in wanted)), bits)
    return from_thetas(grid, theta_sums.in_one_go(grid), wanted)


def from_thetas(grid: Grid, thetas: Sequence[arb], wanted: Wanted) -> list[list[arb]]:
    """Return the same coefficients, given theta at each node of a grid."""
    q, a, ys = abs(grid.d), int(grid.d < 0), theta_sums.nodes(grid)
    mirrored = [theta * (y / ys[0]) ** (a + 0.5) for theta, y in zip(thetas, ys, strict=True)]
    terms = [*mirrored[:0:-1], *thetas]
    logs = [ys[0].log() + arb(k) / grid.density for k in range(-grid.last, grid.last + 1)]
    # The coefficient of h^m in the rule's sum is a polynomial in the ratio of consecutive y^b.
    polynomials = []
    for m in range(1, max(max(js) for _, js in wanted) + 2):
        polynomials.append(arb_poly(terms))
        terms = [term * log / (2 * m) for term, log in zip(terms, logs, strict=True)]

    all_series = []
    for s, js in wanted:
        length, b = max(js) + 1, as_ball(s + a) / 2
        error = arb(0, rule_bound(q, a, s, grid.density) + late_nodes_bound(q, a, s, ys[-1]))
        first, ratio = (b * logs[0]).exp() / grid.density, (b / grid.density).exp()
        integral = [first * polynomial(ratio) + error for polynomial in polynomials[:length]]
        with series_length(length):
            L = arb_series(integral, prec=length) * arb_series([b, 0.5], prec=length).rgamma()
            all_series.append(coefficients(L, length))
    return all_series


def rule_bound(q: int, a: int, s: Exponent, density: int) -> arb:
    """Bound the error of the trapezoidal rule in each coefficient of the integral.

    On a strip of half-width eta it is 16 q Gamma(beta) cos(eta)^-beta / (e^(2 pi eta density) - 1).
    """
    if density < 1:
        raise ValueError("the bound needs a positive density")
    beta, eta = _beta(q, a, s), arb(STRIP[0]) / STRIP[1]
    size = 16 * q * beta.gamma() / eta.cos() ** beta
    return (size / (2 * arb.pi() * eta * density).expm1()).upper()


def late_nodes_bound(q: int, a: int, s: Exponent, y: arb) -> arb:
    """Bound the nodes beyond y and their mirror images in each coefficient: 8 q y^(beta-1) e^-y."""
    beta = _beta(q, a, s)
    if not y > 2 * beta:
        raise ValueError("the bound needs y > s + a + 1")
    return (8 * q * y ** (beta - 1) * (-y).exp()).upper()


def _beta(q: int, a: int, s: Exponent) -> arb:
    """Return the largest real part of b on the disc |h| <= 1."""
    if q < 3 or s < 1:
        raise ValueError("the bound needs q >= 3 and s >= 1")
    return as_ball(s + a + 1) / 2
