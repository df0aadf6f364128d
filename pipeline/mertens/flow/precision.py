"""How many bits an attempt gets, and what the next one gets if a digit stays undecided."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, log2
from typing import Self

from mertens.errors import InputError, ProofError
from mertens.records.decimals import Decimals, Interval, Undecided, cut, settle

CLOSE_CALLS = 3
"""Retries for a narrow interval that lies across a cut. They add 32, 64 and 128 bits."""
MOST_ATTEMPTS = 16

_SPARE_BITS = 10  # then about one table in a hundred has an undecided last digit
_MOST_LOST_BITS = 100_000


@dataclass(frozen=True, kw_only=True)
class Precision:
    digits: int
    extra_bits: int = 0
    attempt: int = 1
    close_calls: int = 0
    missing_before: int = 0
    """The bits that the attempt before lacked."""

    @property
    def accuracy(self) -> int:
        """The values should be within 2^-accuracy."""
        return ceil(self.digits * log2(10)) + _SPARE_BITS + self.extra_bits

    def check_bits(self, bits: int) -> None:
        """Of the working precision."""
        limit = _MOST_LOST_BITS + 2 * ceil(self.digits * log2(10))
        if bits > limit:
            raise InputError(
                f"this needs {bits:,} bits of working precision, and the limit is {limit:,}: "
                "its value, its zeros or poles, or the cancellation in it are too large"
            )

    def decimals(self, columns: Sequence[Sequence[Interval]], may_be_short: bool) -> list[Decimals]:
        """Raises Undecided, for the worst row of all, if they need more bits.

        No precision decides the cut of a short decimal, so the last attempt settles for it.
        """
        found, missing = [], []
        for column in columns:
            try:
                if may_be_short and self.close_calls == CLOSE_CALLS:
                    found.append(settle(column, self.digits))
                else:
                    found.append(Decimals(cut(column, self.digits), column, {}))
            except Undecided as undecided:
                missing.append(undecided.missing_bits)
        if missing:
            raise Undecided(max(missing))
        return found

    def refined(self, undecided: Undecided) -> Self:
        """An interval that is too wide gets what it lacks, and uses up no close call."""
        close_calls = self.close_calls + (not undecided.missing_bits)
        if close_calls > CLOSE_CALLS or self.attempt == MOST_ATTEMPTS:
            raise ProofError(f"decimal {self.digits} is undecided after {self.attempt} attempts")
        more = undecided.missing_bits + 32 * 2**self.close_calls
        if 0 < self.missing_before <= undecided.missing_bits + 16:  # as for the sine of a wide ball
            more = max(more, self.accuracy)
        finer = replace(
            self,
            extra_bits=self.extra_bits + more,
            attempt=self.attempt + 1,
            close_calls=close_calls,
            missing_before=undecided.missing_bits,
        )
        finer.check_bits(finer.accuracy)
        return finer
