"""The work that is sent away. Tasks touch no file, so they run alike on any core or machine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mertens.errors import InputError, RunError
from mertens.flow.recipe import Recipe
from mertens.records.columns import Column
from mertens.records.decimals import Undecided
from mertens.records.tails import Tails
from mertens.store import encoding, layout
from mertens.store.cache import block_key


@dataclass(eq=False)
class Task:
    name: str
    seconds: float
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keep: Callable[[Any], None] | None = None
    """Called in the main process with the result, as soon as it arrives."""
    cached_bytes: int = 0
    """The size of the tails among its arguments."""


@dataclass(frozen=True)
class Failure:
    cause: str


def attempt(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The result or a Failure, so that one task cannot take the others down."""
    try:
        return function(*arguments)
    except (InputError, RunError) as error:
        return Failure(str(error))
    except MemoryError:
        raise  # this one is cured by fewer workers
    except Exception as error:  # noqa: BLE001
        return Failure(f"{type(error).__name__}: {error}")


@dataclass(frozen=True)
class Rows:
    """Lines of a result file."""

    text: bytes
    width_bits: int | None
    """Every interval is narrower than 2^-width_bits. None if all are points."""
    nearness: dict[int, int]
    """By class, for short decimals: the value is within 10^-n of the one printed."""


def tails_block(recipe: Recipe, ks: range) -> bytes:
    return encoding.encode(block_key(recipe, ks), recipe.tails(ks))


def class_sums(recipe: Recipe, names: Sequence[str], blocks: Sequence[bytes]) -> list[Column]:
    return recipe.sums(names, _decoded(recipe, blocks))


def rows(recipe: Recipe, which: slice, sums: Sequence[Column]) -> Rows | Undecided:
    try:
        columns = recipe.decimals(which, sums)
    except Undecided as undecided:
        return Undecided(undecided.missing_bits)
    classes = recipe.classes()[which]
    text = layout.rows(recipe.q, classes, [column.texts for column in columns])
    widths = [
        denominator.bit_length() - (upper - lower).bit_length() - 1
        for column in columns
        for lower, upper, denominator in column.intervals[: 1 if recipe.has_even_widths else None]
        if upper > lower
    ]
    nearness = {classes[row]: n for column in columns for row, n in column.nearness.items()}
    return Rows(text.encode("ascii"), min(widths, default=None), nearness)


def whole_modulus(recipe: Recipe, cached: bytes | None) -> tuple[bytes | None, Rows | Undecided]:
    """All three steps for a modulus of one block. Returns the block too, if it is new."""
    if cached:
        return None, rows(recipe, slice(None), recipe.all_sums(_decoded(recipe, [cached])))
    [ks] = recipe.cost.blocks
    tails = recipe.tails(ks)
    block = encoding.encode(block_key(recipe, ks), tails)
    return block, rows(recipe, slice(None), recipe.all_sums(tails))


def _decoded(recipe: Recipe, blocks: Sequence[bytes]) -> Iterator[Tails]:
    for ks, data in zip(recipe.cost.blocks, blocks, strict=True):
        yield from encoding.decode(block_key(recipe, ks), data)
