"""A whole run: plan it, choose the workers, and compute what is missing."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from mertens.batch.job import Jobs
from mertens.batch.plan import Entry, Plan, make_plan
from mertens.config.model import Config
from mertens.execute.local import ThisProcess
from mertens.execute.scheduler import Scheduler, Workers
from mertens.execute.tasks import Failure
from mertens.execute.workers import workers_for
from mertens.machine import threads
from mertens.machine.progress import Observer
from mertens.machine.text import counted
from mertens.store import files
from mertens.store.cache import Cache
from mertens.store.layout import tier_folder

_LEAST_SECONDS_TO_SHARE = 1.0
_MOST_SERIAL_SHARE = 0.05
_MOST_SERIAL_SECONDS = 0.5
"""Of work in the main process, which has to stay quick to stop and safe from a kill for memory."""


@dataclass
class Outcome:
    already_done: int
    written: int = 0
    failures: list[str] = field(default_factory=list)


def run(config: Config, observer: Observer) -> Outcome:
    cache = Cache(config.cache, observer.say)
    plan = make_plan(config, cache)
    outcome = Outcome(plan.done, failures=plan.refusals)
    for remark in config.remarks:
        observer.warn(remark)
    for repair in plan.repairs:
        observer.say(f"{repair}: recomputing it")
    _prepare_folders(config, plan)
    if not plan.entries:
        return outcome

    def on_job(name: str, failure: Failure | None) -> None:
        if failure:
            outcome.failures.append(f"{name}: {failure.cause}")
            observer.say(f"failed: {outcome.failures[-1]}")
        else:
            outcome.written += 1
        observer.finished_file()

    with workers_for(
        config.jobs,
        seconds=plan.seconds,
        tasks=plan.tasks,
        task_memory=plan.task_memory,
        dask=config.dask,
        observer=observer,
    ) as workers:
        count, jobs_text = len(plan.entries), counted(workers.count, "job")
        observer.say(f"computing {counted(count, 'file')} with {jobs_text}")
        observer.start("computing", plan.seconds, workers=workers.count, files=count)
        jobs = Jobs(config, cache, observer.say, is_shared=workers.count > 1)

        def compute(entries: Iterable[Entry], by: Workers) -> None:
            scheduler = Scheduler(by, lambda task: observer.worked(task.seconds), on_job)
            scheduler.run((str(entry.target), jobs.stages(entry)) for entry in entries)

        will_fork = not config.dask and workers.count > 1 and not threads.are_others_running()
        first = _table_builders(plan, workers.count) if will_fork else []
        compute(first, ThisProcess(observer))
        compute((entry for entry in plan.entries if entry not in first), workers)
    return outcome


def _table_builders(plan: Plan, workers: int) -> list[Entry]:
    """One short job for each number of decimals. The workers then inherit their tables."""
    allowed = min(_MOST_SERIAL_SECONDS, _MOST_SERIAL_SHARE * plan.seconds / workers)
    if plan.seconds < _LEAST_SECONDS_TO_SHARE:
        return []
    by_digits: dict[int, Entry] = {}
    for entry in plan.entries:  # longest first, since the largest modulus needs the most tables
        if entry.seconds <= allowed and entry.target.digits not in by_digits:
            by_digits[entry.target.digits] = entry
            allowed -= entry.seconds
    return list(by_digits.values())


def _prepare_folders(config: Config, plan: Plan) -> None:
    tiers = [tier_folder(config.output, digits) for digits in {t.digits for t in config.tiers}]
    for folder in (*tiers, *(tier / "provenance" for tier in tiers), config.cache / config.method):
        if plan.entries:
            files.check_writable(folder)
        files.clear_stale_temporaries(folder)
