"""M, B and C of one modulus, and one sum or product."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mertens.flow.mertens import MertensRecipe
from mertens.flow.series import SeriesRecipe
from mertens.questions.means import Means
from mertens.records.decimals import Decimals
from mertens.terms.series import PrimeSeries


class Answer(NamedTuple):
    classes: Sequence[int] | None
    """Of the rows. None for the one row of a union."""
    column: Decimals
    zeros: Mapping[int, int]
    """By row, the first prime whose factor is 0."""

    def zero_remarks(self) -> Iterator[str]:
        for row, p in sorted(self.zeros.items()):
            yield f"{self.which(row)}the factor at p = {p} is 0, so the product is exactly 0"

    def which(self, row: int) -> str:
        return f"for a = {self.classes[row]} " if self.classes else ""


def mertens_table(
    q: int, digits: int, means: Means | None = None
) -> tuple[list[int], list[Decimals]]:
    """The classes, and the columns M, B and C."""
    recipe = MertensRecipe(q=q, digits=digits)
    columns, _ = (means or Means()).solve(recipe)
    return recipe.classes(), columns


def over_union(
    series: PrimeSeries, q: int, classes: Iterable[int], digits: int, means: Means
) -> Answer:
    series.check()
    recipe = SeriesRecipe(
        q=q, digits=digits, series=series, union=frozenset(a % q for a in classes)
    )
    [column], enclosure = means.solve(recipe)
    return Answer(None, column, enclosure.zeros)


def over_each_class(series: PrimeSeries, q: int, digits: int, means: Means) -> Answer:
    series.check()
    recipe = SeriesRecipe(q=q, digits=digits, series=series)
    [column], enclosure = means.solve(recipe)
    return Answer(recipe.classes(), column, enclosure.zeros)
