"""Our CPU time, cold, on one job and for the whole process, beside that of the peers. Linux only.

python benchmarks/against_peers.py [--repeats N] [--no-gp]
"""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median

from measure import cold_run, measure

HERE = Path(__file__).parent
PAPER_CONFIG = str(HERE.parent / "configs" / "paper.yaml")

Ranges = list[tuple[int, int, int]]
"""First q, last q, decimals."""

CASES: list[tuple[str, Ranges, float, bool]] = [
    # The name, the work, the target for our time over FLINT's, and whether PARI/GP is feasible.
    ("the paper run", [(3, 100, 100), (3, 300, 20)], 1.0, True),
    ("980-1000 at 100", [(980, 1000, 100)], 0.5, False),
    ("100003 at 20", [(100003, 100003, 20)], 0.6, False),
    ("3-12 at 1000", [(3, 12, 1000)], 0.1, True),
]


def ours(ranges: Ranges) -> float:
    if len(ranges) > 1:
        return cold_run(PAPER_CONFIG).cpu
    [(first, last, digits)] = ranges
    return cold_run("--q", f"{first}-{last}", "--digits", str(digits)).cpu


def flint(which: str, ranges: Ranges) -> float:
    """As the script times itself, which leaves out its own start."""
    script = HERE / "peers" / "flint_l_values.py"
    return sum(float(measure([sys.executable, script, which, *map(str, r)]).output) for r in ranges)


def gp(ranges: Ranges) -> float:
    program = "".join(f"for(q = {lo}, {hi}, table(q, {digits}))\n" for lo, hi, digits in ranges)
    return measure(["gp", "-q", "-s", "2G", HERE / "peers" / "mertens.gp"], program).cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="medians of this many runs")
    parser.add_argument("--no-gp", action="store_true")
    options = parser.parse_args()
    has_gp = shutil.which("gp") and not options.no_gp

    print("| Work | Ours | FLINT | Ratio | Target | Floor | Ratio | PARI/GP | Ratio |")
    print("|---" * 9 + "|")
    for name, ranges, target, gp_is_feasible in CASES:
        rounds = [
            (ours(ranges), flint("peer", ranges), flint("floor", ranges))
            for _ in range(options.repeats)
        ]
        own, peer, floor = map(median, zip(*rounds, strict=True))
        cells = [name, f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.3f}"]
        cells += [f"{target}{'' if own <= target * peer else ', missed'}"]
        cells += [f"{floor:.2f} s", f"{own / floor:.1f}"]
        pari = gp(ranges) if has_gp and gp_is_feasible else None
        cells += [f"{pari:.0f} s", f"{own / pari:.3f}"] if pari else ["", ""]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
