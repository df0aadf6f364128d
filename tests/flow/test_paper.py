import pytest

from mertens import InputError
from mertens.flow.paper import PaperRecipe
from mertens.flow.recipe import HandParameters


def test_parameters_by_hand_must_guarantee_the_decimals():
    hand = HandParameters(A=20, Aq=0, K=5, N=100, T=10)  # E1 for C is about 8e-11
    assert PaperRecipe(q=5, digits=10, by_hand=hand).work().parameters["K"] == 5
    with pytest.raises(InputError, match="only 10 of the 11 decimals"):
        PaperRecipe(q=5, digits=11, by_hand=hand).work()
