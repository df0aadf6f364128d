"""From the intervals of a modulus to its result file and provenance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mertens.batch.targets import Target
from mertens.driver.driver import Answer
from mertens.driver.steps import Run
from mertens.errors import RunError
from mertens.ntheory.primes import coprime_classes
from mertens.plans.plan import Enclosure
from mertens.plans.precision import Precision
from mertens.store import layout
from mertens.store.seal import NewerFormatError
from mertens.version import __version__

_MOST_CLASSES_NAMED = 8
_LOG10_OF_2_BELOW = 30102, 100000


class KeptFileError(RunError):
    """A result is not written, since the file that is there must stay. Other files can go on."""


@dataclass(frozen=True)
class Lines:
    """Some lines of a result file, and what its provenance records of them."""

    text: bytes
    width_bits: int | None
    """Every interval is narrower than 2^-width_bits. It is None if all are points."""
    nearness: dict[int, int]
    """For each class with a short decimal, the n for which the value is within 10^-n of it."""
    zeros: dict[int, int]
    """For each class whose product is 0, a prime whose factor is 0."""
    hides_values: bool
    """Whether a value that is not 0 prints as 0."""


def as_lines(run: Run, precision: Precision, enclosure: Enclosure) -> Lines:
    """Cut a run of rows to its digits, and return them as lines of a result file."""
    request, q = run.request, run.request.modulus_of_rows
    columns = precision.decimals(enclosure.columns, request.may_be_short)
    classes = coprime_classes(q)[run.first :][: len(columns[0].texts)].tolist()
    widths = [
        denominator.bit_length() - (upper - lower).bit_length() - 1
        for column in columns
        for lower, upper, denominator in column.intervals[: None if request.may_be_short else 1]
        if upper > lower
    ]
    return Lines(
        layout.rows(q, classes, [column.texts for column in columns]).encode("ascii"),
        min(widths, default=None),
        {classes[row]: n for column in columns for row, n in column.nearness.items()},
        {classes[row]: p for row, p in enclosure.zeros.items()},
        any(column.hidden_rows(precision.digits) for column in columns),
    )


def write(target: Target, answer: Answer[Lines], output: Path, say: Callable[[str], None]) -> None:
    """Write the file and its provenance, and say what is special about its values."""
    request, slices = answer.request, answer.slices
    record: dict[str, Any] = {"program": f"mertens {__version__}"}
    record |= request.provenance(answer.plan)
    if widths := [lines.width_bits for lines in slices if lines.width_bits is not None]:
        numerator, denominator = _LOG10_OF_2_BELOW
        record["error_bound"] = f"2^-{min(widths) + 1}"
        record["guaranteed_decimals"] = (min(widths) + 1) * numerator // denominator
    if target.named:
        record["expression"] = target.named.expression
    if target.by_hand and answer.plan.precision.attempt > 1:
        say(f"{target}: `parameters` leave a last digit open, so larger ones are used")
    if nearness := {a: n for lines in slices for a, n in lines.nearness.items()}:
        record["short_decimals"] = {str(a): f"within 10^-{n}" for a, n in nearness.items()}
        say(
            f"{target}: for a = {_listed(list(nearness))} the value is proven to be within "
            f"10^-{min(nearness.values())} of the decimal written, but may lie on either side"
        )
    if zeros := {a: p for lines in slices for a, p in sorted(lines.zeros.items())}:
        say(
            f"{target}: for a = {_listed(list(zeros))} the factor at "
            f"p = {_listed(list(zeros.values()))} is 0, so the product is exactly 0"
        )

    file = target.file(output)
    text = [layout.header(request.headings).encode(), *(lines.text for lines in slices)]
    try:
        is_written = file.write(text, target.quantity(), request.method, record)
    except NewerFormatError as error:
        raise KeptFileError(f"{file.provenance_path} {error}") from None
    if not is_written:
        raise KeptFileError(
            f"the {request.method} method disagrees with {file.path}, which is left as it is. "
            "Please report this"
        )


def _listed(numbers: Sequence[int]) -> str:
    shown = ", ".join(map(str, numbers[:_MOST_CLASSES_NAMED]))
    return shown + ", ..." * (len(numbers) > _MOST_CLASSES_NAMED)
