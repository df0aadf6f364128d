"""A small file without a checksum, against the same digits computed again.

The identities' window of a few ulps can hide rounding in a small file, though not in a large one.
"""

from mertens.ntheory.primes import totient
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredFile

_MOST_CLASSES = 200
"""With more classes, no rounded file was seen to pass the identities."""
_OVERHEAD_DIGITS = 30
_WORK_A_SECOND = 200 * 130**2
"""Computing a file takes time like classes * (decimals + _OVERHEAD_DIGITS)^2, at this rate."""


def seconds(file: StoredFile) -> float:
    """Return the estimated time to compute the file again."""
    return totient(file.q) * (file.digits + _OVERHEAD_DIGITS) ** 2 / _WORK_A_SECOND


def is_small(file: StoredFile) -> bool:
    """Return whether the file holds M, B and C for few classes, and takes at most a second."""
    return not file.name and totient(file.q) <= _MOST_CLASSES and seconds(file) <= 1


def difference(file: StoredFile) -> str | None:
    """Compute the file again, and return a message on the first value that differs."""
    from mertens.driver.questions import digits_of
    from mertens.plans.mertens import MertensRequest
    from mertens.plans.precision import Precision

    columns = digits_of(MertensRequest((file.q,)), Precision(file.digits)).columns
    for row, (a, texts) in enumerate(file.rows()):
        for name, text, column in zip(CONSTANTS, texts, columns, strict=True):
            if text != column.texts[row]:
                cause = file.likely_cause() or "was it rounded, as by a spreadsheet, or edited?"
                return f"{file.path}: {name}({file.q},{a}) is not as computed again ({cause})"
    return None
