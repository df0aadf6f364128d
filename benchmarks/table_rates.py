"""For rates.py: the rates of the table method, each on the kernel that it stands for."""

import time
from collections.abc import Callable
from itertools import count
from math import ceil, log2

from mertens.assembly.mertens import prime_sums
from mertens.cost import table_method, thresholds
from mertens.cost.kernel_choices import first_terms_count, table_words
from mertens.kernel.classes.integers import class_sums
from mertens.kernel.classes.zeta import ZetaTable, entries
from mertens.kernel.groups import Groups, unit_groups
from mertens.kernel.hartley import hartley
from mertens.kernel.logarithms import logarithms
from mertens.kernel.primes.direct import direct_sums
from mertens.kernel.primes.euler import euler_factors
from mertens.ntheory.units import unit_group
from mertens.plans.mertens import MertensRequest
from mertens.plans.precision import Precision
from mertens.records.tails import TailId, Tails
from mertens.tails.table import TableTask

_fresh = count(1)  # added to a cutoff, it keeps a remembered table from being found


def cold_and_warm(work: Callable[[], object]) -> tuple[float, float]:
    """What a first call takes more than a second, and the second."""
    seconds = []
    for _ in range(2):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return seconds[0] - seconds[1], seconds[1]


def warm(work: Callable[[], object]) -> float:
    return cold_and_warm(work)[1]


def low_ks(bits: int) -> range:
    """About those that come from L-values."""
    return range(1, bits // 20 + 1)


def class_sum(q: int, bits: int) -> float:
    ks = low_ks(bits)
    return warm(lambda: class_sums(unit_groups((q,)), ks, bits)) / len(ks) / unit_group(q).size


def zeta(bits: int) -> float:
    bits += 32 * next(_fresh)
    return cold_and_warm(lambda: entries(ZetaTable(first_terms_count(3, 2, bits), bits)))[0]


def transform(bits: int) -> float:
    group = unit_group(991 if bits < 2000 else 61)
    x = class_sums(Groups([group]), range(1, 9), bits).transposed()
    entries = x.limbs[0].size * table_method.transform_share(group.size)
    return warm(lambda: hartley(group.orders, x)) / entries


def logarithm(q: int, bits: int) -> float:
    """Of numbers like L-values."""
    group = unit_group(q)
    z = hartley(group.orders, class_sums(Groups([group]), (2, 3, 4, 5), bits).transposed()).reshape(
        2, -1
    )
    return warm(lambda: logarithms(z)) / z.shape[1]


def euler(cutoff: int, bits: int) -> tuple[float, float]:
    cutoff += next(_fresh)
    return cold_and_warm(lambda: euler_factors(unit_groups((11,)), low_ks(bits), cutoff, bits))


def euler_word(bits: int, which: int) -> float:
    cutoff = 2**31 // bits**2
    return euler(cutoff, bits)[which] / table_words(cutoff, len(low_ks(bits)), bits)


def euler_term(bits: int) -> float:
    return sum(euler(512, bits)) / table_method.euler_terms(512, bits)


def direct(bits: int, which: int) -> float:
    reach = 200_000 + next(_fresh)
    ks = tuple(range(ceil((bits - 30) / log2(reach)) + 1, bits // 11))
    seconds = cold_and_warm(lambda: direct_sums(unit_groups((11,)), ks, 2048, reach, ks[0], bits))[
        which
    ]
    is_by_prime = which == 0 and bits >= thresholds.MANY_BITS
    return seconds / table_method.direct_terms(2048, reach, ks[0], 1 if is_by_prime else len(ks))


def table_tails(q: int, bits: int, X: int, K: int, first_direct: int) -> list[Tails]:
    ids = tuple(map(TailId, range(1, K + 1)))
    return TableTask(moduli=(q,), X=X, bits=bits, ids=ids, first_direct=first_direct, Y=X).tails()


def calls(bits: int) -> float:
    return warm(lambda: table_tails(29, bits, 32, 1, 2))


def array_tables(bits: int) -> float:
    bits += 16  # which no other measure uses
    K = low_ks(bits)[-1]
    return cold_and_warm(lambda: table_tails(251, bits, 256, K, K + 1))[0]


def assembly(q: int, bits: int) -> float:
    """For each tail."""
    last = bits // 12
    tails = table_tails(q, bits, 256, last, 3)
    return warm(lambda: prime_sums("MB", (q,), 256, last, bits, tails)) / last


def row(bits: int) -> float:
    digits = max(1, int((bits - 50) / log2(10)))
    request = MertensRequest((499 if bits < 500 else 11,))
    plan, rows = request.plan(Precision(digits)), request.row_count
    pieces = request.assemble(plan, plan.parts[0], [x for task in plan.tasks for x in task.tails()])

    def work() -> None:
        plan.precision.decimals(request.enclose(plan, pieces, rows).columns, may_be_short=False)

    return warm(work) / rows


SHORT, LONG = (128, 384, 624), (1056, 3360, 10_000)

MEASURES: dict[str, tuple[tuple[int, ...], Callable[[int], float]]] = {
    "BLOCK_CALLS": (SHORT, calls),
    "ARRAY_TABLES": (SHORT, array_tables),
    "ARRAY_CALLS": (SHORT, lambda bits: 10 * class_sum(11, bits)),
    "ARRAY_CLASS_SUM": (SHORT, lambda bits: class_sum(1009, bits)),
    "LONG_CLASS_SUM": (LONG, lambda bits: class_sum(5, bits) * 4 / (4 + 2)),
    "ZETA_TABLE": (LONG, zeta),
    "TABLE_TRANSFORM": ((*SHORT, *LONG[:2]), transform),
    "ARRAY_LOGARITHM": (SHORT, lambda bits: logarithm(1009, bits)),
    "COMPLEX_LOGARITHM": ((384, *LONG), lambda bits: logarithm(37, bits)),
    "EULER_WORD": (SHORT, lambda bits: euler_word(bits, 1)),
    "EULER_WORD_SETUP": (SHORT, lambda bits: euler_word(bits, 0)),
    "LONG_EULER_TERM": (LONG, euler_term),
    "DIRECT_TERM": (SHORT, lambda bits: direct(bits, 1)),
    "DIRECT_TERM_SETUP": (SHORT, lambda bits: direct(bits, 0)),
    "LONG_DIRECT_TERM": (LONG, lambda bits: direct(bits, 1)),
    "LONG_POWER": (LONG, lambda bits: direct(bits, 0)),
    "ASSEMBLY_CALLS": (SHORT, lambda bits: assembly(5, bits)),
    "ASSEMBLY_TAIL": ((*SHORT, 1056), lambda bits: assembly(499, bits) / 498),
    "ROW": ((*SHORT, *LONG[:2]), row),
}
"""By the name of a rate: the precisions at which it is used, and its seconds at one of them."""
