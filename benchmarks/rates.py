"""Each rate of the cost model, beside its value as measured on this machine.

python benchmarks/rates.py [NAME ...]
"""

import os
import sys
import time
from collections.abc import Callable
from math import prod

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from fractions import Fraction

import table_rates
from flint import arb, dirichlet_char
from gmpy2 import mpz

from mertens import kernel
from mertens.assembly.single_tail import log_of_factors
from mertens.assembly.small_primes import PrimeRange, shares
from mertens.balls.precision import precision
from mertens.balls.scaled import in_ulps
from mertens.cost import rates
from mertens.cost.theta_blocks import Block, row_width
from mertens.driver.questions import digits_of
from mertens.kernel.classes import arrays
from mertens.kernel.fixed import Fixed
from mertens.machine import threads
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import unit_group
from mertens.plans.paper import PaperRequest
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.records.tails import Tails
from mertens.tails.l_values import theta
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries
from mertens.values import Value
from mertens.weights.classes import Classes

ALL_PRIMES = Classes(1, frozenset([0]))
TWINS = PrimeSeries("product", parse_term("1-1/(p-1)^2").tree, start=3)


def each(work: Callable[[], object], count: int) -> float:
    started = time.process_time()
    work()
    return (time.process_time() - started) / count


def repeats(bits: int, at_100_bits: int) -> int:
    return max(3, int(at_100_bits * (100 / bits) ** 1.3))


def of_balls(function: Callable[[arb], object], at_100_bits: int) -> Callable[[int], float]:
    def measured(bits: int) -> float:
        with precision(bits):
            count = repeats(bits, at_100_bits)
            balls = [(arb(n) / count + 0.3).sqrt() for n in range(count)]
            function(balls[0])  # Arb keeps constants and tables
            return each(lambda: list(map(function, balls)), count)

    return measured


def short_division(bits: int) -> float:
    numbers = [mpz(3) ** int(bits / 1.585)] * repeats(bits, 10**6)
    return each(lambda: sum(x // 4099 for x in numbers), len(numbers))


def even_zeta(bits: int) -> float:
    with precision(bits):
        exponents = range(2, bits // 12, 2)
        return each(lambda: [arb(s).zeta() for s in exponents], len(exponents))


def theta_term(bits: int) -> float:
    with precision(bits):
        count = int((23 * bits / 4.5) ** 0.5)
        return each(lambda: theta._terms(-23, count, bits), count)


def character_value(bits: int) -> float:
    """Far out in a long series, where each block has one moment."""
    blocks = [Block(10**8 + i * 2**18, 2**18, 1) for i in range(16)]
    list(kernel.character_moments(-531497118115723, blocks[:1]))  # This builds the table.
    return each(lambda: list(kernel.character_moments(-531497118115723, blocks)), 2**22)


def power_step(bits: int) -> float:
    blocks = [Block(2**12 + i * 512, 512, 2 * bits // 9) for i in range(8)]
    return each(lambda: list(kernel.character_moments(-10007, blocks)), 2**12 * blocks[0].terms)


def row_moment(bits: int) -> float:
    block = Block(2**18, 2**16, bits // 8)
    count = block.length / row_width(block) * block.terms * (1 + block.terms / 16)
    with threads.limit():
        list(kernel.character_moments(-10007, [block]))  # This builds the tables.
        return each(lambda: list(kernel.character_moments(-10007, [block])), int(count))


def conversion(bits: int) -> float:
    with precision(bits):
        balls = [arb.pi() / n for n in range(1, 5000)]
        return each(lambda: in_ulps(balls, bits), len(balls))


def repacking(bits: int) -> float:
    values, bits = [3 ** int(bits / 1.6)] * 20_000, 16 * (bits // 16)
    return each(lambda: Fixed.from_integers(values, bits, 0).integers(), len(values))


def array_derivative(bits: int) -> float:
    """Without the transform."""
    group = unit_group(10007)

    def work() -> None:
        [sums] = arrays.class_sums(group, [(2, 2)], bits)
        ones = Fixed.from_integers([1 << bits], bits, 0)[None]
        kernel.derivatives_of_log(kernel.Groups([group]), sums + ones, [1])

    with precision(bits):
        work()
        return each(work, group.size)


def weight(bits: int) -> float:
    """Planning and assembly, with zeros for the tails."""
    request, ids = SeriesRequest(TWINS, ALL_PRIMES), []

    def work() -> None:
        plan = request.plan(Precision(0, extra_bits=bits))
        ids.extend(tail for task in plan.tasks for tail in task.ids)
        tails = [Tails(i.s, 1, [1], bits, i.j, i.character) for i in ids]
        request.assemble(plan, plan.parts[-1], tails)

    return each(work, 1) / len(ids)


def prime(bits: int) -> float:
    primes = primes_up_to(10 * repeats(bits, 10**5))[1:].tolist()
    with precision(bits):
        return each(lambda: prod(TWINS.balls(primes)[0]), len(primes))


def fraction(bits: int) -> float:
    last = 10**6
    return each(
        lambda: shares(TWINS, ALL_PRIMES, PrimeRange(3, last), bits), len(primes_up_to(last))
    )


def sieve(_: int) -> float:
    stretch = PrimeRange(10**8, 11 * 10**7)
    count = sum(len(primes) for primes, _ in stretch.primes(ALL_PRIMES))
    return each(lambda: list(stretch.primes(ALL_PRIMES)), count)


def euler_factor(bits: int) -> float:
    primes = primes_up_to(20 * repeats(bits, 10**4) + 1000).tolist()
    with precision(bits):
        return each(lambda: log_of_factors(dirichlet_char(7, 3), 1, primes), len(primes))


def value(bits: int) -> float:
    intervals = [
        (3 ** int(bits / 1.6) + n, 3 ** int(bits / 1.6) + n + 9, 1 << bits) for n in range(9999)
    ]

    def work() -> list[Value]:
        return [Value("0.0", (Fraction(x, d), Fraction(y, d))) for x, y, d in intervals]

    return each(work, len(intervals))


def paper_step(bits: int) -> float:
    """Return the time for a step, as the model counts them."""
    request, wanted = PaperRequest(13 if bits < 500 else 5), Precision(1, extra_bits=bits - 52)
    seconds = each(lambda: digits_of(request, wanted), 1)
    return seconds / request.plan(wanted).cost.seconds * rates.PAPER_STEP(bits)


SHORT, WIDE = (100, 400, 3400), (100, 400, 3400, 33_000, 330_000)

MEASURES = table_rates.MEASURES | {
    "SHORT_DIVISION": (WIDE, short_division),
    "PRODUCT": (WIDE, of_balls(lambda x: x * x, 10**5)),
    "LOGARITHM": (WIDE, of_balls(arb.log, 10**4)),
    "EVEN_ZETA": (WIDE[1:4], even_zeta),
    "HURWITZ": ((*SHORT, 10_000), of_balls(arb(1.25).zeta, 300)),
    "THETA_TERM": (SHORT, theta_term),
    "CHARACTER_VALUE": ((100,), character_value),
    "POWER_STEP": ((100, 400, 2000), power_step),
    "ROW_MOMENT": ((100, 300, 1000), row_moment),
    "CONVERSION": (SHORT, conversion),
    "REPACKING": (SHORT, repacking),
    "ARRAY_DERIVATIVE": ((144, 400, 800), array_derivative),
    "WEIGHT": (WIDE[1:4], weight),
    "PRIME": (WIDE[:4], prime),
    "FRACTION": (WIDE[:4], fraction),
    "SIEVE": ((100,), sieve),
    "EULER_FACTOR": (WIDE[:4], euler_factor),
    "VALUE": (SHORT, value),
    "PAPER_STEP": ((100, 400, 1000), paper_step),
}


def main() -> None:
    names = [name for name, rate in vars(rates).items() if isinstance(rate, rates.Rate)]
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"there is no rate {unknown.pop()}")
    print("| Rate | Seconds for | Bits | Model | Measured | Ratio |\n" + "|---" * 6 + "|")
    for name in sys.argv[1:] or names:
        rate, (precisions, measure) = getattr(rates, name), MEASURES[name]
        for bits in precisions:
            model, found = rate(bits), measure(bits)
            cells = name, rate.unit * (bits == precisions[0]), bits, f"{model:.1e}", f"{found:.1e}"
            print(f"| {' | '.join(map(str, cells))} | {found / model:.2f} |", flush=True)


if __name__ == "__main__":
    main()
