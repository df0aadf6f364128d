from math import asin, log, pi

import pytest
from gmpy2 import mpc, mpfr

from mertens.errors import ProofError
from mertens.paper import branch
from mertens.paper.bounds import Choice
from mertens.paper.branch import argument_bound, prove_branch
from mertens.paper.tails import l_tails


def written_bound(q, cutoff, u):
    d = (log(q) ** 2 + log(q)) / 2 + 1
    delta = min(4 * u / (5 * d), 1 / (log(cutoff) + 3))
    return -log(1 - cutoff**-delta) + asin(4 / 5) + delta * (log(cutoff) + 3)


@pytest.mark.parametrize(("q", "a", "u"), [(101, 3, 0.2), (3, 1000, 0.6)])
def test_the_written_formula(q, a, u):
    """The true argument is far smaller, so no example could miss a term of this bound."""
    bound = argument_bound(Choice(q, a, 2, q, 2), mpfr(u))
    assert float(bound) == pytest.approx(written_bound(q, a * q, u), rel=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_check_at_its_edge(sign):
    c, u, remainder = Choice(5, 2, 2, 5, 2), 0.25, 1 / 12
    room = 2 * pi - 0.01 - written_bound(5, 10, u) - remainder / u
    prove_branch(c, [mpc(0), mpc(9, sign * (room - 1e-9))], mpfr(u))
    with pytest.raises(ProofError, match="branch"):
        prove_branch(c, [mpc(0), mpc(0, sign * (room + 1e-9)), mpc(0)], mpfr(u))


@pytest.mark.parametrize("q", [3, 5])
def test_no_tail_at_k_1_is_given_without_it(q, monkeypatch):
    monkeypatch.setattr(branch, "argument_bound", lambda c, u: 2 * pi)
    c = Choice(q, 4, 2, 10 * q, 4)
    assert l_tails(c, range(2, 3), 40)
    with pytest.raises(ProofError, match=f"branch .* not proven for q = {q}"):
        l_tails(c, range(1, 3), 40)
