"""A small table without a checksum, against the same digits computed again.

The identities' window of a few units can hide rounding in a small table, though not in a large one.
"""

from mertens.ntheory.primes import totient
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredTable

_MOST_CLASSES = 200
_MOST_WORK = 200 * 130**2  # of classes * (decimals + 30)^2: about a second


def seconds(table: StoredTable) -> float:
    return totient(table.q) * (table.digits + 30) ** 2 / _MOST_WORK


def is_small(table: StoredTable) -> bool:
    return not table.name and totient(table.q) <= _MOST_CLASSES and seconds(table) <= 1


def difference(table: StoredTable) -> str | None:
    from mertens.driver.questions import digits_of
    from mertens.plans.mertens import MertensRequest
    from mertens.plans.precision import Precision

    columns = digits_of(MertensRequest((table.q,)), Precision(table.digits)).columns
    for row, (a, texts) in enumerate(table.rows()):
        for name, text, column in zip(CONSTANTS, texts, columns, strict=True):
            if text != column.texts[row]:
                cause = table.likely_cause() or "was it rounded, as by a spreadsheet, or edited?"
                return f"{table.path}: {name}({table.q},{a}) is not as computed again ({cause})"
    return None
