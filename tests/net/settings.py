"""The ways in which the program can be made to reach one and the same value."""

from dataclasses import dataclass

THETA_PARAMETERS = ("density", "last", "N", "depth", "bits")
WEAK_STEPS = (
    "truncation",  # the series stops at a small K
    "omission",  # tails below K are left out
    "reach",  # direct sums stop at a small Y
    "expansion",  # a Taylor, theta or Euler-Maclaurin series for the L-values is cut short
    "rounding of tails",
    "rounding of the assembly",
    "all",  # no step has bits to spare
)
"""With "stored tail" the cache passes a tail whose error is too large, and "none" spares all."""


@dataclass(frozen=True)
class Setting:
    weak: str
    cutoff: int
    real_characters: bool
    """Whether a sum may do with them. If not, it takes all characters."""
    real_way: str
    first_terms: int
    """N in the route for any s and j, or 0 for a Hurwitz value for each class."""
    direct_sums: bool
    arrays: bool
    """Or else long integers."""
    folded: bool
    """Whether a transform of odd order goes by two matrices of half the size."""
    side_by_side: bool
    in_pieces: bool
    """Short slices of rows, small blocks of tails, and small chunks of primes and classes."""
    thresholds_seed: int
    """If it is not 0, all thresholds are scaled at random."""
    theta_parameter: str = "bits"
    """What is cut short of a theta series in blocks, if the expansion is the weak step."""


PLAIN = Setting(
    weak="none",
    cutoff=32,
    real_characters=True,
    real_way="class_sums",
    first_terms=2,
    direct_sums=True,
    arrays=True,
    folded=True,
    side_by_side=True,
    in_pieces=False,
    thresholds_seed=0,
)


def setting(rng, weak):
    def chance(p):
        return rng.random() < p

    return Setting(
        weak=weak,
        cutoff=rng.choice((32, 37, 64, 101, 256)),
        real_characters=chance(0.8),
        real_way=rng.choice(("hurwitz", "class_sums", "theta", "theta_blocks")),
        first_terms=rng.choice((2, 3) if weak == "expansion" else (0, 2, 4)),
        direct_sums=chance(0.7),
        arrays=chance(0.6),
        folded=chance(0.5),
        side_by_side=chance(0.7),
        in_pieces=chance(0.3),
        thresholds_seed=rng.randrange(1, 10**6) * chance(0.4),
        theta_parameter=rng.choice(THETA_PARAMETERS),
    )
