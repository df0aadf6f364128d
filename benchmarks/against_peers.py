"""Our time beside that of the peers, each row as a ratio within one run. Linux only.

python benchmarks/against_peers.py [tables] [jobs] [checks] [dask] [constants] [symbols]
    [general] [inner] [--repeats N] [--no-gp]
"""

import argparse
import csv
import shutil
import sys
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import whole_job
from measure import MERTENS, cold_run, measure, on_one_core

HERE = Path(__file__).parent
PAPER_CONFIG = str(HERE.parent / "configs" / "paper.yaml")

Ranges = list[tuple[int, int, int]]
"""First q, last q, decimals."""

TABLES: list[tuple[str, Ranges, bool]] = [
    # The name, the work, and whether PARI/GP is feasible.
    ("The paper's run", [(3, 100, 100), (3, 300, 20)], True),
    ("q = 980..1000, 100 decimals", [(980, 1000, 100)], False),
    ("q = 100003, 20 decimals", [(100003, 100003, 20)], False),
    ("q = 3..12, 1000 decimals", [(3, 12, 1000)], True),
]

_TIMED = """
import time, mertens
from flint import arb, ctx, dirichlet_char
mertens.evaluate
started = time.process_time()
{}
print(time.process_time() - started)
"""

_SLOW_SECONDS = 30  # a row that takes longer is not repeated


def tables(options: argparse.Namespace) -> None:
    """CPU time of a cold run on one job, for the whole process."""
    _header("Work", "Ours", "FLINT", "Ratio", "Floor", "Ratio", "PARI/GP", "Ratio")
    for name, ranges, gp_is_feasible in TABLES:
        rounds: list[tuple[float, float, float]] = []
        while len(rounds) < (1 if rounds and rounds[0][1] > _SLOW_SECONDS else options.repeats):
            own, peer = on_one_core(partial(_table, ranges), partial(_flint, "peer", ranges))
            rounds.append((own, peer, _flint("floor", ranges)))
        own, peer, floor = map(median, zip(*rounds, strict=True))
        cells = [name, f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.3f}"]
        cells += [f"{floor:.2f} s", f"{own / floor:.1f}"]
        pari = _gp_tables(ranges) if options.has_gp and gp_is_feasible else None
        _row(*cells, *([f"{pari:.0f} s", f"{own / pari:.3f}"] if pari else ["", ""]))


def jobs(options: argparse.Namespace) -> None:
    """Wall time."""
    _header("Work", "Two jobs", "One job", "Ratio")
    pair = (lambda n=n: cold_run(PAPER_CONFIG, jobs=n).wall for n in (2, 1))
    _compare("The paper's run", *pair, repeats=2 * options.repeats + 1)


def checks(options: argparse.Namespace) -> None:
    """Wall time on two jobs from cold. The rest is CPU time of `run --verify`, and a projection."""
    with_eight_workers = "Serial", "Main process, later", "Projected gain on 8 cores"
    _header("Work", "`run --verify`", "`run`", "Ratio", "One job", *with_eight_workers)
    for cells in whole_job.checked_rows(options.repeats):
        _row(*cells)


def dask(options: argparse.Namespace) -> None:
    """Wall time on a Dask cluster of two workers on this machine, against release 1.1.0."""
    if not find_spec("distributed"):
        print("This part needs the extra `cluster`.")
        return
    _header("Work", "Ours", "1.1.0", "Ratio")
    pair = (partial(whole_job.seconds_on_dask, commit) for commit in (None, whole_job.RELEASE))
    _compare("The paper's run", *pair, repeats=options.repeats)


def constants(options: argparse.Namespace) -> None:
    """CPU time inside a fresh process, without its start."""
    _header("Work", "Ours", "Peer", "Ratio")
    twins, artin = "1-1/(p-1)^2", "1-1/(p*(p-1))"
    twenty = [f"1+{k}/(p^{2 + k % 3}+p+{k})" for k in range(1, 21)]
    against_gp = [
        *((f"Sum of 1/p^2, {d} decimals", d, [("sum", "1/p^2", 2)]) for d in (3000, 10_000)),
        *(
            (f"{name} constant, {d} decimals", d, [("product", term, start)])
            for d in (1000, 3000)
            for name, term, start in (("Twin-prime", twins, 3), ("Artin's", artin, 2))
        ),
        ("Sum of 1/p^2 from 10^7, 123 decimals", 123, [("sum", "1/p^2", 10**7)]),
        ("Twenty Euler products, 100 decimals", 100, [("product", term, 2) for term in twenty]),
    ]
    for name, digits, series in against_gp if options.has_gp else ():
        ours = "\n".join(
            f"mertens.prime_{k}({f!r}, start={p}, digits={digits})" for k, f, p in series
        )
        calls = "".join(
            f"{'sum' if k == 'sum' else 'prod'}eulerrat({f}, 1, {p});" for k, f, p in series
        )
        _compare(f"{name}; PARI/GP", _python(ours), _gp(calls, digits), options.repeats)

    if options.has_gp:
        _compare(
            "Product of 1-1/(p(p+1)) up to 10^8, 50 decimals; a `forprime` loop in PARI/GP",
            _python("mertens.prime_product('1-1/(p(p+1))', stop=10**8, digits=50)"),
            _gp("x = 1.; forprime(p = 2, 10^8, x *= 1 - 1/(p*(p+1)));", 50),
            options.repeats,
        )

    if options.has_gp:
        peer = ["gp", "-q", "-s", "1G", HERE / "peers" / "over_log.gp"]
        _compare(
            "Sum of 1/(p log p), 100 decimals, whole command; quadrature in PARI/GP",
            _command("sum", "1/(p*log(p))", digits=100),
            lambda: measure(peer, "table(1, 1, 1, 100)\n").cpu,
            options.repeats,
        )

    for digits in (3000, 10_000):
        bits = int(digits * 3.3220) + 10
        ours = f"mertens.prime_product('1/(1-1/p^2)', mod=4, classes=3, digits={digits})"
        arb = (
            f"ctx.prec = {bits}\nfor n in range(1, {bits.bit_length()}):\n"
            "    arb(2**n).zeta(), dirichlet_char(4, 3).l(2**n)"
        )
        name = f"Product of 1/(1-1/p^2) over p = 3 mod 4, {digits} decimals; Arb's L-values"
        _compare(name, _python(ours), _python(arb), options.repeats)

    _compare(
        "Product of 1-kronecker(-1000003,p)/(p-1), 20 decimals; our table for that q",
        _python("mertens.prime_product('1-kronecker(-1000003,p)/(p-1)')"),
        lambda: cold_run("--q", "1000003", "--digits", "20").cpu,
        options.repeats,
    )


def symbols(options: argparse.Namespace) -> None:
    """CPU time of the product of 1-kronecker(D,p)/(p-1) from 3 at 20 decimals, in a process."""
    if not options.has_gp:
        return
    _header("D", "Ours", "PARI/GP", "Ratio")
    script = HERE / "peers" / "hardy_littlewood.gp"

    def ours(D: int) -> Callable[[], float]:
        return _python(f"mertens.prime_product('1-kronecker({D},p)/(p-1)', start=3)")

    @cache
    def peer(D: int) -> float:
        return _gp(f'read("{script}"); constant({D}, 20);', 20)()

    for D in (-10_000_019, -1_000_000_007, 1_000_000_009):
        _compare(str(D), ours(D), partial(peer, D), options.repeats)
    name = "-531497118115723; PARI/GP's time is that for 1000000009"
    _compare(name, ours(-531_497_118_115_723), partial(peer, 1_000_000_009), repeats=1)


def general(options: argparse.Namespace) -> None:
    """CPU time of whole commands on one job, against `mertens value` at the same size."""
    _header("Work", "Ours", "`value`", "Ratio")
    for q, digits in ((997, 100), (100003, 20)):
        _compare(
            f"Finite part of log(p)/p for each class mod {q}, {digits} decimals",
            _command("sum", "log(p)/p", "--finite-part", "--each-class", "--mod", q, digits=digits),
            _command("value", q, digits=digits),
            options.repeats,
        )
    q = 100003
    _compare(
        f"The Euler-Kronecker constant of the cyclotomic field of q = {q}, 20 decimals",
        _command("sum", f"log(p)/(p^order(p,{q})-1)", "--finite-part", digits=20),
        _command("value", q, digits=20),
        options.repeats,
    )
    _slowest_formula("formulas.tsv", "published formulas", options.repeats)


def inner(options: argparse.Namespace) -> None:
    """CPU time of whole commands on one job, against `mertens value 3`."""
    _header("Work", "Ours", "`value`", "Ratio")
    what = "published formulas with an inner series or a fast term"
    _slowest_formula("inner-formulas.tsv", what, options.repeats)


def _slowest_formula(table: str, what: str, repeats: int) -> None:
    with (HERE.parent / "tests" / "data" / table).open(encoding="utf-8") as file:
        formulas = [row["formula"] for row in csv.DictReader(file, delimiter="\t")]
    slowest = max(formulas, key=lambda formula: _command("eval", formula, digits=100)())
    _compare(
        f"The slowest of {len(formulas)} {what}, 100 decimals: `{slowest}`",
        _command("eval", slowest, digits=100),
        _command("value", 3, digits=100),
        repeats,
    )


def _compare(name: str, ours: Callable[[], float], peer: Callable[[], float], repeats: int) -> None:
    rounds = [(ours(), peer())]
    rounds += [(ours(), peer()) for _ in range(repeats - 1) if sum(rounds[0]) < _SLOW_SECONDS]
    own, other = map(median, zip(*rounds, strict=True))
    _row(name, f"{own:.3g} s", f"{other:.3g} s", f"{own / other:.2f}")


def _python(code: str) -> Callable[[], float]:
    return lambda: float(measure([sys.executable, "-c", _TIMED.format(code)]).output.split()[-1])


def _gp(calls: str, digits: int) -> Callable[[], float]:
    program = f"default(realprecision, {digits});\ngettime(); {calls} print(gettime())\n"
    return lambda: float(measure(["gp", "-q", "-s", "4G"], program).output) / 1000


def _command(*arguments: object, digits: int) -> Callable[[], float]:
    words = [*map(str, arguments), "--digits", str(digits), "--jobs", "1"]
    return lambda: measure([*MERTENS, *words]).cpu


def _table(ranges: Ranges) -> float:
    if len(ranges) > 1:
        return cold_run(PAPER_CONFIG).cpu
    [(first, last, digits)] = ranges
    return cold_run("--q", f"{first}-{last}", "--digits", str(digits)).cpu


def _flint(which: str, ranges: Ranges) -> float:
    """As the script times itself, which leaves out its own start."""
    script = HERE / "peers" / "flint_l_values.py"
    return sum(float(measure([sys.executable, script, which, *map(str, r)]).output) for r in ranges)


def _gp_tables(ranges: Ranges) -> float:
    program = "".join(f"for(q = {lo}, {hi}, table(q, {digits}))\n" for lo, hi, digits in ranges)
    return measure(["gp", "-q", "-s", "2G", HERE / "peers" / "mertens.gp"], program).cpu


def _header(*cells: str) -> None:
    _row(*cells)
    print("|---" * len(cells) + "|")


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parts = {
        part.__name__: part
        for part in (tables, jobs, checks, dask, constants, symbols, general, inner)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--repeats", type=int, default=3, help="medians of this many runs")
    parser.add_argument("--no-gp", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    options.has_gp = shutil.which("gp") and not options.no_gp
    if not options.has_gp:
        print("The rows against PARI/GP are left out.\n")
    for name in options.parts or parts:
        print(f"{name}: {parts[name].__doc__}\n")
        parts[name](options)
        print()


if __name__ == "__main__":
    main()
