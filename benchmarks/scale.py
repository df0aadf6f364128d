"""Large runs, the shape of the group, and the gain from more cores. Linux only.

python benchmarks/scale.py [large] [shapes] [cores] [growth] [small] [long] [estimates]
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from measure import MERTENS, Shares, cold_run, measure, run_in, shares

from mertens.ntheory.primes import totient


def large() -> None:
    """Each on two jobs, then verified."""
    print("| q | Decimals | Wall | CPU | Main process | Largest process | Disk | Verify |")
    print("|---" * 8 + "|")
    for q, digits in (
        ("3-100", 100),
        ("3-1000", 100),
        ("3-300", 20),
        ("3-3000", 20),
        ("1000003", 20),
        ("3-4", 5000),
    ):
        with tempfile.TemporaryDirectory() as folder:
            run = run_in(folder, "--q", q, "--digits", str(digits), jobs=2)
            disk = sum(path.stat().st_size for path in Path(folder).rglob("*.*"))
            check = measure([*MERTENS, "verify", f"{folder}/results"])
        print(
            f"| {q} | {digits} | {run.wall:.1f} s | {run.cpu:.1f} s | "
            f"{run.own_memory / 1e6:.0f} MB | {run.largest_memory / 1e6:.0f} MB | "
            f"{disk / 1e6:.1f} MB | {check.wall:.1f} s, {check.largest_memory / 1e6:.0f} MB |",
            flush=True,
        )


def shapes() -> None:
    print("| q | Classes | CPU | For each class |\n|---|---|---|---|")
    for q in (39367, 60647, 65537, 78125, 131072, 255255):
        with tempfile.TemporaryDirectory() as folder:
            cpu = run_in(folder, "--q", str(q), "--digits", "20").cpu
            measure([*MERTENS, "verify", f"{folder}/results"])
        classes = totient(q)
        print(f"| {q} | {classes} | {cpu:.1f} s | {cpu / classes * 1e6:.0f} us |", flush=True)


def cores() -> None:
    """Wall time on 1 and 2 jobs, and a projection from the CPU times of a run with 8 workers."""
    print(
        "| Run | One job | Two jobs | Ratio | Serial | Main process, later | 8 workers "
        "| Projected for 2 cores | Projected for 8 cores |"
    )
    print("|---" * 9 + "|")
    for name, arguments, repeats in (
        ("The paper's", (), 5),
        ("q = 900..1000, 100 decimals", ("--q", "900-1000", "--digits", "100"), 1),
    ):
        rounds = [[shares(arguments, jobs) for jobs in (1, 2, 8)] for _ in range(repeats)]
        one, two, eight = (
            Shares(*map(statistics.median, zip(*runs, strict=True)))
            for runs in zip(*rounds, strict=True)
        )
        ratio = statistics.median(runs[1].wall / runs[0].wall for runs in rounds)
        print(
            f"| {name} | {one.wall:.2f} s | {two.wall:.2f} s | {ratio:.2f} | {eight.serial:.2f} s "
            f"| {eight.later:.2f} s | {eight.workers:.2f} s | {two.projected(2):.2f} s "
            f"| {eight.projected(8):.2f} s, a gain of {one.wall / eight.projected(8):.1f} |",
            flush=True,
        )


def growth() -> None:
    print("| q | Decimals | CPU |\n|---|---|---|")
    for q, digits in ((10007, 20), (10007, 100), (101, 100), (101, 300), (101, 1000), (3, 10000)):
        cpu = cold_run("--q", str(q), "--digits", str(digits)).cpu
        print(f"| {q} | {digits} | {cpu:.1f} s |", flush=True)


def small() -> None:
    with tempfile.TemporaryDirectory() as folder:
        run_in(folder)
        print(f"the paper run with nothing to do: {run_in(folder).wall:.2f} s")
        print(f"verifying it: {measure([*MERTENS, 'verify', f'{folder}/results']).wall:.2f} s")
    values = [measure([*MERTENS, "value", str(q), "--digits", "100"]).wall for q in range(1, 101)]
    print(
        f"value, q <= 100 at 100 decimals: median {statistics.median(values):.2f} s, "
        f"at most {max(values):.2f} s"
    )
    published = Path(__file__).parents[1] / "tests" / "data" / "published.tsv"
    series = [
        measure([*MERTENS, kind, text, "--mod", q, "--class", classes, "--digits", digits]).wall
        for kind, q, classes, text, _, digits, *_ in (
            line.split("\t") for line in published.read_text("utf-8").splitlines()
        )
        if kind in ("sum", "product")
    ]
    print(f"the {len(series)} published sums and products: at most {max(series):.2f} s")


_AT_A_CUTOFF = """
import sys, mertens
from mertens.tails import real
real.cheapest_cutoff = lambda _: int(sys.argv[2])
print(mertens.evaluate("sqrt(product(1/(1-1/p^2), mod=4, class=3)/2)", int(sys.argv[1])))
"""


def long() -> None:
    """The Landau-Ramanujan constant by two cutoffs, which must give the same digits."""
    print("| Decimals | X = 32 | X = 1024 | Memory | Last digits |\n" + "|---" * 5 + "|")
    for digits in (3000, 10_000, 30_000):
        runs = [
            measure([sys.executable, "-c", _AT_A_CUTOFF, str(digits), x]) for x in ("32", "1024")
        ]
        [value] = {run.output.split()[-1] for run in runs}
        times = " | ".join(f"{run.cpu:.1f} s" for run in runs)
        print(
            f"| {digits} | {times} | {runs[0].own_memory / 1e6:.0f} MB | {value[-10:]} |",
            flush=True,
        )


_ESTIMATED = """
import time, mertens
from mertens.driver.context import Context
heard, real = [], Context.expect
Context.expect = lambda self, cost: heard.append(cost.seconds) or real(self, cost)
started = time.process_time()
mertens.{}
print(sum(heard), time.process_time() - started)
"""


def estimates() -> None:
    """What a single question says that it will take, beside what it takes."""
    print("| Call | Estimate | CPU | Ratio |\n" + "|---" * 4 + "|")
    for call in (
        "l_tail(5, 2, 1, 10**7, 1000)",
        "l_tail(1009, 11, 2, 10**6, 300)",
        "l_tail(1000003, 2, 1, 1000, 20)",
        "l_tail(5, 2, 1000, 10**7, 20)",
        "l_tail(7, 3, 3, 100, 5000)",
        "modulus_constants(100003, 20)",
        "modulus_constants(3, 3000)",
        "prime_sum('1/p', stop=10**8)",
        "prime_sum('sin(p)/log(p)', stop=10**7, digits=100)",
        "prime_sum('1/p^2', digits=10000)",
        "prime_product('1-1/(p-1)^2', start=3, digits=3000)",
        "prime_product('1/(1-1/p^2)', mod=4, classes=3, digits=20000)",
        "prime_product('1-1/p^2', mod=5, classes=1, digits=2000)",
        "prime_product('1-kronecker(-1000003,p)/(p-1)', digits=40)",
        "prime_product('1-10^9/p^2', start=40000, digits=100)",
        "prime_product('1+1/p^(4/3)+1/p^(5/3)', digits=500)",
        "prime_sum('log(p)/(p^2-1)', digits=1000)",
        "prime_sum_by_class('log(p)/p', mod=100003, finite_part=True)",
        "prime_sum_by_class('log(p)^3/p^(3/2)', mod=101, digits=200)",
    ):
        output = measure([sys.executable, "-c", _ESTIMATED.format(call)]).output
        estimate, seconds = map(float, output.split()[-2:])
        print(
            f"| `{call}` | {estimate:.1f} s | {seconds:.1f} s | {seconds / estimate:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (large, shapes, cores, growth, small, long, estimates)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()!r}: the parts are {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
