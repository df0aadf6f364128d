import pytest

from mertens import InputError
from mertens.plans.by_hand import HandParameters
from mertens.plans.paper import PaperRequest
from mertens.plans.precision import Precision


def test_parameters_by_hand_must_guarantee_the_decimals():
    request = PaperRequest(5, HandParameters(A=20, Aq=0, K=5, N=100, T=10))  # E1 is about 8e-11.
    assert request.plan(Precision(10)).K == 5
    with pytest.raises(InputError, match="only 10 of the 11 decimals"):
        request.plan(Precision(11))
