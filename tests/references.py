"""Values from outside the code under test. data/README.md says where each comes from."""

import csv
import hashlib
from fractions import Fraction
from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"


def table(name, delimiter=","):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def published(*kinds):
    return [row for row in table("published.tsv", "\t") if row["kind"] in kinds]


def gp_values(q, name):
    """Within 10^-100 of the truth, by class."""
    return [Fraction(row[name]) for row in table(f"gp/q{q}-100.csv")]


def gp_file(q, digits):
    """The result file, from PARI/GP's with 100 decimals."""
    rows = (
        [row["q"], row["a"], *(row[name][: len(row[name]) - 100 + digits] for name in "MBC")]
        for row in table(f"gp/q{q}-100.csv")
    )
    return "q,a,M,B,C\n" + "".join(",".join(row) + "\n" for row in rows)


def checksums(path):
    return {name: digest for digest, name in map(str.split, path.read_text().splitlines())}


PAPER_CHECKSUMS = checksums(ROOT / "results" / "paper.sha256")


def checksums_in(folder):
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.glob("digits-*/*.csv")
    }


def paper_checksums(digits, moduli):
    names = (f"digits-{digits}/q{q}.csv" for q in moduli)
    return {name: PAPER_CHECKSUMS[name] for name in names}


def holds(interval, value, within=Fraction(1, 10**100)):
    lower, upper, denominator = interval
    return Fraction(lower, denominator) - within <= value <= Fraction(upper, denominator) + within


def width(interval):
    return Fraction(interval[1] - interval[0], interval[2])
