"""A user's own parameters for the paper's method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class HandParameters:
    """The cutoff is given either as A or as the product Aq, and the other of the two is 0."""

    A: int
    Aq: int
    K: int
    N: int
    T: int
