import pytest

from net.draws import generator

pytest.register_assert_rewrite("net.verdicts", "net.stored")


@pytest.fixture
def rng(request, number):
    return generator(request.node.originalname, number)
