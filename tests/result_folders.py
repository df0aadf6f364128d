"""Fixtures for the tests that read folders of results. tests/conftest.py hands them on."""

import shutil

import pytest

import mertens
from handling import strip_provenance

NAMED = """
tiers:
- digits: 20
  q: [1, 3, 4, 5, 12]
  sums:
    zeta_2: 1/p^2
    a: {expression: "-10^12/p^20", from: 3}
  products:
    euler: p^2/(p^2-1)
    ratio: (p^2+1)/(p^2-1)
    sign-s: 1 - 30/p^2
    zero: 1 - 9/p^2
- digits: 5
  q: [1, 4]
  sums: {zeta_2: 1/p^2}
  products: {ratio: (p^2+1)/(p^2-1), zero: 1 - 4/p^2}
- digits: 10
  q: [2, 4, 12]
  sums:
    pole: 1/(p-2)^2
    first: {expression: log(p)/p, finite_part: true}
    twisted: {expression: "kronecker(-3,p)/p", finite_part: true}
  products:
    third: {expression: 1 - 1/p, finite_part: true}
"""


@pytest.fixture
def bare(results):
    return strip_provenance(results)


@pytest.fixture(scope="session")
def named_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    (folder / "config.yaml").write_text(NAMED)
    return mertens.run(folder / "config.yaml", output=folder / "named", cache=folder / "c", jobs=1)


@pytest.fixture
def named(named_run, tmp_path):
    """Sums and products that are negative, zero, short, divergent, or undefined at a prime."""
    return shutil.copytree(named_run, tmp_path / "named")
