"""Large runs, the shape of the group, many decimals, and the estimates. Linux only.

python benchmarks/scale.py [large] [shapes] [growth] [small] [long] [estimates]
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from measure import MERTENS, cold_run, measure, run_in

from mertens.ntheory.primes import totient


def large() -> None:
    """What `make all` does, on two jobs."""
    print("| q | Decimals | Wall time | Main process | Largest process | Disk |")
    print("|---" * 6 + "|")
    for q, digits in (("3-1000", 100), ("3-3000", 20), ("1000003", 20), ("3-4", 5000)):
        with tempfile.TemporaryDirectory() as folder:
            run = run_in(folder, "--q", q, "--digits", str(digits), "--verify", jobs=2)
            disk = sum(path.stat().st_size for path in Path(folder).rglob("*.*"))
        print(
            f"| {q} | {digits} | {run.wall:.0f} s | {run.own_memory / 1e6:.0f} MB | "
            f"{run.largest_memory / 1e6:.0f} MB | {disk / 1e6:.0f} MB |",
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


_LANDAU_RAMANUJAN = "sqrt(product(1/(1-1/p^2), mod=4, class=3)/2)"
_AT_ANOTHER_CUTOFF = """
import sys, mertens
from mertens.tails import real
real.cheapest_cutoff = lambda _: 1000
print(mertens.evaluate(sys.argv[1], int(sys.argv[2])))
"""


def long() -> None:
    """Commands at many decimals on two jobs. Another cutoff must give the same digits."""
    print("| Constant | Decimals | Wall time | Last digits |\n" + "|---" * 4 + "|")
    for name, formula, digits in (
        ("Twin primes", "product(1-1/(p-1)^2, from=3)", "3000"),
        ("Landau-Ramanujan", _LANDAU_RAMANUJAN, "10000"),
        ("Landau-Ramanujan", _LANDAU_RAMANUJAN, "30000"),
    ):
        run = measure([*MERTENS, "eval", formula, "--digits", digits, "--jobs", "2"])
        check = measure([sys.executable, "-c", _AT_ANOTHER_CUTOFF, formula, digits])
        [value] = {max(one.output.split(), key=len) for one in (run, check)}
        print(f"| {name} | {digits} | {run.wall:.1f} s | {value[-10:]} |", flush=True)


_ESTIMATED = """
import time, mertens
from mertens.driver.context import Context
heard, real = [], Context.expect
Context.expect = lambda self, cost: heard.append(cost.seconds) or real(self, cost)
started = time.process_time()
mertens.{}
print(max(heard), time.process_time() - started)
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
    parts = {part.__name__: part for part in (large, shapes, growth, small, long, estimates)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()!r}: the parts are {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
