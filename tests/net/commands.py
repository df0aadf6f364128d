"""Runs and commands with a cache in the current folder. Their digits and intervals are checked."""

from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

import mertens
from handling import command, rows_of
from net.grammar import ONE
from net.primes import tabulated_multiple, units
from net.trees import P, call, mp
from net.truth import Series, Shape
from net.verdicts import assert_digits, assert_holds

CACHE = Path("cache")
M_TERM, B_TERM = ONE / P, call("log", ONE - ONE / P) + ONE / P


def ends(interval):
    lower, upper, denominator = interval
    return Fraction(lower, denominator), Fraction(upper, denominator)


@cache
def constants(q, a):
    shape = Shape(tabulated_multiple(q))
    m, b = (Series("sum", term, shape, q, (a,)).value for term in (M_TERM, B_TERM))
    return m, b, mp.exp(b - m)


def check_run(seen, moduli, digits, method="fast"):
    seen.clear()
    output = Path(mkdtemp(dir="."))
    mertens.run(q=moduli, digits=digits, output=output, cache=CACHE, jobs=1, method=method)
    for q in moduli:
        _, *rows = rows_of(output / f"digits-{digits}" / f"q{q}.csv")
        for a, (_, _, *texts) in zip(units(q), rows, strict=True):
            for text, interval, true in zip(texts, seen[q, a], constants(q, a), strict=True):
                assert_holds(ends(interval), true, (q, a))
                assert_digits(text, true, digits, (q, a))


def check_command(seen, series, digits, each_class):
    where = ["--each-class"] if each_class else ["--class", ", ".join(map(str, series.classes))]
    options = ["--mod", series.mod, *where, "--digits", digits, "--finite-part"]
    done = command(series.kind, series.term.text, *options, "--cache", CACHE, "--jobs", 1)
    rows = [series.of_class(a) for a in units(series.mod)] if each_class else [series]
    lines = done.stdout.splitlines()[each_class:]
    for row, line, [interval] in zip(rows, lines, seen[None], strict=True):
        assert_holds(ends(interval), row.value, row)
        assert_digits(line.rpartition(",")[2], row.value, digits, row)
