"""What a user should hear about an answer, beside its digits."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mertens.driver.context import Context
from mertens.driver.questions import DIGITS_OF_A_SIZE, Digits
from mertens.ntheory.primes import coprime_classes
from mertens.plans.formula import FormulaRequest
from mertens.plans.plan import Request
from mertens.plans.precision import Precision
from mertens.records.decimals import Interval, Undecided, significant


def on_zeros(
    request: Request,
    answer: Digits,
    precision: Precision,
    context: Context,
    way_out: str,
    rows: Sequence[int] | None = None,
) -> Iterator[str]:
    """Yield why a product is 0, and the size of a value that only prints as 0, among these rows."""
    if isinstance(request, FormulaRequest):
        for text, series in request.series().items():
            for p in context.constants[series][1].zeros.values():
                yield f"the factor at p = {p} is 0, so {text} is exactly 0"
    for row, p in sorted(answer.zeros.items()):
        yield f"{_which(request, row)}the factor at p = {p} is 0, so the product is exactly 0"
    for heading, column in zip(request.headings, answer.columns, strict=True):
        hidden = column.hidden_rows(precision.digits)
        if hidden := hidden if rows is None else sorted(set(hidden).intersection(rows)):
            row = max(hidden, key=lambda row: abs(Fraction(*column.intervals[row][1:])))
            name = "the value" if heading == "value" else heading
            others = f", and {len(hidden) - 1} more are smaller" if len(hidden) > 1 else ""
            size = _size(column.intervals[row])
            where = f" {_which(request, row)}"
            yield f"{name}{where}is not 0 but {size}{others}. {way_out}"


def on_short_decimals(request: Request, answer: Digits, what: str) -> Iterator[str]:
    """Yield how near each value is to its text, where that is all that is proven."""
    for row, n in answer.columns[0].nearness.items():
        yield (
            f"{_which(request, row)}the {what} is proven to be within 10^{-n} of the decimal "
            "printed. It may equal it, or lie on either side"
        )


def _which(request: Request, row: int) -> str:
    if request.row_count == 1:
        return ""
    return f"for a = {coprime_classes(request.modulus_of_rows)[row]} "


def _size(interval: Interval) -> str:
    """Return the first digits of an interval that does not hold 0, or those of its two ends."""
    lower, upper, denominator = interval
    try:
        return significant([interval], DIGITS_OF_A_SIZE).texts[0]
    except Undecided:
        ends = [(end, end, denominator) for end in (lower, upper)]
        return "about {} to {}".format(*significant(ends, DIGITS_OF_A_SIZE).texts)
