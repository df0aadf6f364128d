"""A note names the right row, also where the rows are finished in several runs."""

import pytest

from handling import command
from mertens.cost import model


@pytest.fixture(params=["one task", "stages", "runs of rows"], autouse=True)
def way(request, monkeypatch):
    if request.param != "one task":
        monkeypatch.setattr(model, "BLOCK_BYTES", 1)
    if request.param == "runs of rows":
        monkeypatch.setattr(model, "SLICE_ROWS", 2)


def notes(kind, text, *more):
    done = command(
        kind, text, "--mod", 5, "--each-class", "--to", 14, "--digits", 3, "--jobs", 1, *more
    )
    return done.stderr


def test_each_row_names_its_first_zero():
    said = notes("product", "(p-3)(p-13)(p-11)")
    assert "for a = 1 the factor at p = 11 is 0" in said
    assert "for a = 3 the factor at p = 3 is 0" in said
    assert said.count("is 0") == 2


def test_the_largest_of_the_hidden_values_is_named():
    """From 5 on, the classes 1, 2 and 3 hold the primes 11, 7 and 13, and 7^-5 is 5.9e-05."""
    said = notes("sum", "-1/p^5", "--from", 5)
    assert "for a = 2 is not 0 but -5.9e-05, and 2 more are smaller" in said


@pytest.mark.parametrize(
    ("formula", "digits"),
    [
        ("sum(1/(exp(10^-40)-1)/10^40/p, to=3)", "0.833"),
        ("product(1/(p*10^40*(exp(10^-40)-1)), to=3)", "0.166"),
        ("sum(cos(10^40)^2/p+sin(10^40)^2/p, to=3)", "0.833"),
    ],
)
def test_a_step_that_is_undecided_is_tried_again(formula, digits):
    assert command("eval", formula, "--digits", 3, "--jobs", 1).stdout == f"{digits}\n"
