"""What a single question may use, and how it takes a recipe through the same flow as a file."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mertens.batch.attempt import Attempt
from mertens.cost import rates
from mertens.errors import InputError, RunError
from mertens.execute.scheduler import Scheduler
from mertens.execute.tasks import Failure
from mertens.execute.workers import workers_for
from mertens.flow.recipe import Recipe
from mertens.flow.work import Enclosure, Work
from mertens.machine.progress import Observer
from mertens.machine.resources import check_fits
from mertens.machine.text import time_text
from mertens.records.decimals import Decimals, Undecided
from mertens.store.cache import Cache, MemoryCache

_PATIENCE_SECONDS = 10


def warn(message: str) -> None:
    import logging  # slow to import, and most calls have nothing to say

    logging.getLogger("mertens").warning(message)


@dataclass
class Means:
    """By default this process alone, and no file."""

    jobs: int | None = 1
    cache: Cache | MemoryCache | None = None
    observer: Observer = field(default_factory=Observer)
    warn: Callable[[str], None] = warn
    may_start_workers: bool = False
    """Even for one job, if its tasks are heavy."""
    makes_values: bool = False
    """Whether every row will become a Value, which takes time of its own."""
    _announced: float = 0

    def before(self, seconds: float, memory: float) -> None:
        """Ask for the memory first, since a failed allocation in FLINT or GMP ends the process."""
        check_fits("this request", memory)
        if seconds > max(_PATIENCE_SECONDS, self._announced):
            more = " more" * (self._announced > 0)
            self.warn(f"this will take about {time_text(seconds)}{more} on one core")
            self._announced = seconds

    def planned(self, recipe: Recipe) -> Work:
        stock = self.cache.stock(recipe.method, recipe.modulus, recipe.digits) if self.cache else ()
        return recipe.work(stock)

    def enclose(self, recipe: Recipe) -> Enclosure:
        """One attempt. Raises Undecided if it gives no interval at all."""
        attempt = Attempt("the request", recipe, _as_it_is, self.cache, is_shared=self.jobs != 1)
        work = attempt.work
        values = self.makes_values * work.rows * len(recipe.headings) * rates.VALUE(recipe.accuracy)
        self.before(work.setup.seconds + work.seconds + values, work.memory)
        with workers_for(
            self.jobs,
            seconds=work.seconds,
            tasks=work.task_count,
            task_memory=work.memory * self.may_start_workers,
            observer=self.observer,
        ) as workers:
            self.observer.start(
                "computing", work.setup.seconds + work.seconds, workers=workers.count
            )
            scheduler = Scheduler(workers, lambda task: self.observer.worked(task.seconds), _raise)
            scheduler.run([("the request", attempt.stages())])
        return _joined(attempt.conclusions())

    def solve(self, recipe: Recipe) -> tuple[list[Decimals], Enclosure]:
        """As many attempts as its digits need."""
        while True:
            try:
                enclosure = self.enclose(recipe)
                return recipe.decimals(enclosure.columns, recipe.may_be_short), enclosure
            except Undecided as undecided:
                recipe = recipe.refined(undecided)


def _as_it_is(_: Recipe, rows: slice, enclosure: Enclosure) -> Enclosure:
    return Enclosure(enclosure.columns, {rows.start + row: p for row, p in enclosure.zeros.items()})


def _joined(slices: list[Enclosure]) -> Enclosure:
    columns = zip(*(one.columns for one in slices), strict=True)
    return Enclosure(
        [[interval for own in column for interval in own] for column in columns],
        {row: p for one in slices for row, p in one.zeros.items()},
    )


def _raise(_: str, failure: Failure | None) -> None:
    if failure:
        raise (InputError if failure.is_bad_input else RunError)(failure.cause)
