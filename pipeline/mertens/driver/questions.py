"""Single questions from the commands and the API, which write no result file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeVar

from mertens.cost.model import Cost
from mertens.driver.context import Context
from mertens.driver.driver import Answer, compute
from mertens.driver.steps import Finish, Run
from mertens.errors import InputError
from mertens.limits import MAX_DIGITS
from mertens.plans.mertens import MertensRequest
from mertens.plans.plan import Enclosure, Request
from mertens.plans.precision import CLOSE_CALLS, Precision
from mertens.records.decimals import Decimals, Undecided, significant
from mertens.store.cache import MemoryCache

_T = TypeVar("_T")

DIGITS_OF_A_SIZE = 2
"""A note gives so many significant digits of a value that prints as 0."""


class Digits(NamedTuple):
    """The answer to a question."""

    columns: list[Decimals]
    zeros: Mapping[int, int]
    """By row of a product, the first prime whose factor is 0."""


def digits_of(request: Request, precision: Precision, context: Context | None = None) -> Digits:
    """Return the proven digits of a request for one modulus."""
    slices = answer_to(request, precision, context or Context(), _as_digits).slices
    by_column = zip(*(one.columns for one in slices), strict=True)
    zeros = {row: p for one in slices for row, p in one.zeros.items()}
    return Digits([Decimals.joined(runs) for runs in by_column], zeros)


def answer_to(
    request: Request, precision: Precision, context: Context, finish: Finish[_T]
) -> Answer[_T]:
    """Take a request for one modulus through the driver."""
    if constants := list(dict.fromkeys(_all_constants(request))):
        if len(constants) > 1 and not context.cache:  # They may share tails.
            context = replace(context, cache=MemoryCache(), keeps_tails=True)
        _expect_all(request, constants, precision, context)
    answers: list[Answer[_T]] = []
    context.run(compute(request, precision, context, finish, answers.append))
    return answers[0]


def _as_digits(run: Run, precision: Precision, enclosure: Enclosure) -> Digits:
    """Finish a run of rows by truncating its intervals to digits, or raise Undecided."""
    columns = precision.decimals(enclosure.columns, run.request.may_be_short)
    if run.request.row_count == 1 and precision.close_calls < CLOSE_CALLS:
        for column in columns:  # A value that prints as 0 is told by its size, so that must show.
            if column.hidden_rows(precision.digits):
                significant(column.intervals, DIGITS_OF_A_SIZE)
    return Digits(columns, {run.first + row: p for row, p in enclosure.zeros.items()})


def _all_constants(request: Request) -> Iterator[Request]:
    for constant in request.constants():
        yield from (*_all_constants(constant), constant)


def _expect_all(
    request: Request, constants: Sequence[Request], precision: Precision, context: Context
) -> None:
    """Plan every part of a question before any is computed, to refuse it or announce it at once."""
    if precision.digits > MAX_DIGITS and any(isinstance(c, MertensRequest) for c in constants):
        raise InputError(f"M, B and C are computed to at most {MAX_DIGITS:,} decimals")
    finer, plans = precision.for_constants(), []
    for one in (
        *(constant for constant in constants if not context.knows(constant, finer)),
        request,
    ):
        with suppress(Undecided):  # Its plan must wait for the values of its own constants.
            plans.append(context.plan(one, precision if one is request else finer))
    seconds = sum(plan.setup.seconds + plan.cost.seconds for plan in plans)
    context.expect(Cost(seconds, max((plan.cost.memory for plan in plans), default=0)))
