"""How many bits an attempt gets, and what the next one gets if a digit stays undecided."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, log2

from mertens.errors import InputError, ProofError
from mertens.limits import MAX_SEARCH_BITS
from mertens.records.decimals import (
    Decimals,
    Interval,
    Undecided,
    decimals_of_width,
    holds_zero,
    significant,
    truncated,
)

CLOSE_CALLS = 3
"""So many retries go to a narrow interval that holds a short decimal."""
MOST_ATTEMPTS = 16
CONSTANT_BITS = 16
"""The constants in a term or a formula get so many more bits than its own value."""

_SPARE_BITS = 10  # About one table in a hundred then has an undecided last digit.
_FIRST_RETRY_BITS = 32  # It doubles with each close call.
_LEAST_GAIN_BITS = 16  # A retry that narrows an interval by less has not helped.
_MOST_LOST_BITS = 100_000


@dataclass(frozen=True)
class Precision:
    digits: int
    is_significant: bool = False
    """Whether `digits` counts significant digits. Otherwise it counts decimals."""
    extra_bits: int = 0
    attempt: int = 1
    close_calls: int = 0
    missing_before: int = 0
    """The bits that the attempt before this one lacked."""

    @property
    def accuracy(self) -> int:
        """The values should be within 2^-accuracy."""
        return ceil(self.digits * log2(10)) + _SPARE_BITS + self.extra_bits

    def for_constants(self) -> "Precision":
        return Precision(self.digits, extra_bits=self.extra_bits + CONSTANT_BITS)

    def check_bits(self, bits: int) -> None:
        """Raise InputError if this working precision is past the limit."""
        limit = _MOST_LOST_BITS + 2 * ceil(self.digits * log2(10))
        if bits > limit:
            raise InputError(
                f"this needs {bits:,} bits of working precision, and the limit is {limit:,}: "
                "its value, its zeros or poles, or the cancellation in it are too large"
            )

    def decimals(self, columns: Sequence[Sequence[Interval]], may_be_short: bool) -> list[Decimals]:
        """Return the digits of each column, or raise Undecided for the widest interval of all.

        No precision decides the digits of a short decimal, so the last close call settles for it.
        """
        settles = may_be_short and self.close_calls == CLOSE_CALLS
        decided, missing = [], []
        for column in columns:
            try:
                if self.is_significant:
                    self._check_sizes_are_known(column)
                    decided.append(significant(column, self.digits, settles))
                else:
                    decided.append(truncated(column, self.digits, settles))
            except Undecided as undecided:
                missing.append(undecided.missing_bits)
        if missing:
            raise Undecided(max(missing))
        return decided

    def refined(self, undecided: Undecided) -> "Precision":
        """Return the next attempt's precision. Only a narrow interval uses up a close call."""
        missing = undecided.missing_bits
        close_calls = self.close_calls + (not missing)
        if close_calls > CLOSE_CALLS or self.attempt == MOST_ATTEMPTS:
            raise ProofError(f"decimal {self.digits} is undecided after {self.attempt} attempts")
        more = missing + (_FIRST_RETRY_BITS << self.close_calls)
        if 0 < self.missing_before <= missing + _LEAST_GAIN_BITS:
            more = max(more, self.accuracy)  # The sine of a wide ball hides how wide it was.
        finer = replace(
            self,
            extra_bits=self.extra_bits + more,
            attempt=self.attempt + 1,
            close_calls=close_calls,
            missing_before=missing,
        )
        finer.check_bits(finer.accuracy)
        return finer

    def _check_sizes_are_known(self, column: Sequence[Interval]) -> None:
        """Raise Undecided while an interval holds 0 and more, and InputError at the limit."""
        for interval in filter(holds_zero, column):
            if self.extra_bits < MAX_SEARCH_BITS:
                raise Undecided(min(self.accuracy, MAX_SEARCH_BITS - self.extra_bits))
            raise InputError(
                f"no significant digit is found: the value is within "
                f"10^-{decimals_of_width(interval)} of 0, and may be 0. Ask for decimals instead"
            )
