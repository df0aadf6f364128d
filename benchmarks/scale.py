"""Large runs, the shape of the group, and the gain from more cores. Linux only.

python benchmarks/scale.py [large] [shapes] [cores] [growth] [small]
"""

import heapq
import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from measure import MERTENS, cold_run, measure, run_in

from mertens.arithmetic.primes import totient
from mertens.flow.mertens import MertensRecipe


def large() -> None:
    """Each on two jobs, then verified."""
    print("| q | Decimals | Wall | CPU | Main process | Largest process | Disk | Verify |")
    print("|---" * 8 + "|")
    for q, digits in (
        ("3-100", 100),
        ("3-1000", 100),
        ("3-300", 20),
        ("3-3000", 20),
        ("930931", 20),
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
    """Measured on 1 and 2 jobs. For 8, the measured tasks are dealt out, longest first."""
    start = {n: cold_run("--q", "3-4", "--digits", "5", jobs=n).wall for n in (1, 2)}
    print(f"start: {start[1]:.2f} s for one job, {start[2]:.2f} s with a pool")
    for first, last, repeats in ((900, 1000, 5), (3, 1000, 1)):
        arguments = ("--q", f"{first}-{last}", "--digits", "100")
        pairs = [(cold_run(*arguments), cold_run(*arguments, jobs=2)) for _ in range(repeats)]
        one, two = (statistics.median(pair[i].wall for pair in pairs) for i in (0, 1))
        main_cpu = statistics.median(pair[1].own_cpu for pair in pairs)
        # Apart, since a child's peak memory is never reported below that of its parent.
        with ProcessPoolExecutor(1) as apart:
            tasks, tables = apart.submit(_task_seconds, first, last).result()
        loads = [tables] * 8  # every worker builds its own tables
        for seconds in sorted(tasks, reverse=True):
            heapq.heapreplace(loads, loads[0] + seconds)
        eight = start[2] + max(loads) + max(0, main_cpu - start[1]) / 8
        print(
            f"q = {first}..{last}: {one:.1f} s on one job, {two:.1f} s on two, "
            f"{one / two:.2f} times"
            f"\n  main process {main_cpu:.2f} s, tables {tables:.2f} s, {len(tasks)} tasks of "
            f"{sum(tasks):.1f} s in all, the longest {max(tasks):.2f} s"
            f"\n  projected for 8 cores: {eight:.1f} s, {one / eight:.1f} times",
            flush=True,
        )


def _task_seconds(first: int, last: int) -> tuple[list[float], float]:
    """Each modulus once its tables exist, and the time to build the tables."""
    recipes = [MertensRecipe(q=q, digits=100) for q in range(first, last + 1)]
    tasks, tables = [], 0.0
    for recipe in sorted(recipes, key=lambda recipe: -recipe.work().seconds):
        times = []
        for _ in range(2):
            started = time.process_time()
            recipe.solve()
            times.append(time.process_time() - started)
        tasks.append(times[1])
        tables += times[0] - times[1]
    return tasks, tables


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


if __name__ == "__main__":
    parts = {part.__name__: part for part in (large, shapes, cores, growth, small)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()!r}: the parts are {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
