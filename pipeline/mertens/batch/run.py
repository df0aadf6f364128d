"""A whole run: plan it, choose the workers, and compute what is missing."""

import logging
from contextlib import ExitStack
from dataclasses import dataclass, field

from mertens.batch.job import Jobs
from mertens.batch.local import Pool, ThisProcess
from mertens.batch.plan import Plan, make_plan
from mertens.batch.scheduler import Scheduler, Workers
from mertens.config.model import Config
from mertens.machine import resources
from mertens.machine.text import size_text
from mertens.store import files
from mertens.store.cache import Cache
from mertens.store.layout import tier_folder

POOL_START_SECONDS = 0.6

_HEAVY_TASK_BYTES = 1e9
"""Even one job then gets a worker: it can be stopped inside a long C call, or killed for memory."""


class Observer:
    """Hears how a run is going. This one logs the messages and ignores the rest."""

    def say(self, message: str) -> None:
        logging.getLogger("mertens").info(message)

    def start(self, plan: Plan, workers: int) -> None: ...

    def worked(self, estimated_seconds: float) -> None: ...

    def finished_file(self) -> None: ...


@dataclass
class Outcome:
    already_done: int
    written: int = 0
    failures: list[str] = field(default_factory=list)


def run(config: Config, observer: Observer) -> Outcome:
    cache = Cache(config.cache, observer.say)
    plan = make_plan(config, cache)
    outcome = Outcome(plan.done, failures=plan.refusals)
    for message in (*config.remarks, *(f"{repair}: recomputing it" for repair in plan.repairs)):
        observer.say(message)
    _prepare_folders(config, plan)
    if not plan.entries:
        return outcome

    def on_job(failure: str | None) -> None:
        if failure:
            outcome.failures.append(failure)
            observer.say(f"failed: {failure}")
        else:
            outcome.written += 1
        observer.finished_file()

    with ExitStack() as stack:
        workers: Workers
        if config.dask:
            from mertens.batch.cluster import connect

            workers = stack.enter_context(connect(config.dask, observer.say))
        else:
            count = job_count(config, plan, observer)
            is_light = count == 1 and plan.task_memory < _HEAVY_TASK_BYTES
            workers = ThisProcess() if is_light else Pool(count, observer.say)
        observer.start(plan, workers.count)
        jobs = Jobs(config, cache, observer.say)
        scheduler = Scheduler(workers, lambda task: observer.worked(task.seconds), on_job)
        scheduler.run((str(entry.target), jobs.steps(entry)) for entry in plan.entries)
    return outcome


def job_count(config: Config, plan: Plan, observer: Observer) -> int:
    """As asked, or one for each core, but no more than there are tasks or than fit in memory."""
    is_tiny = plan.seconds < 2 * POOL_START_SECONDS
    wanted = max(1, min(config.jobs or (1 if is_tiny else resources.cores()), plan.tasks))
    if wanted == 1:
        return 1
    memory = resources.available_memory()
    fitting = max(1, int(memory // (resources.PROCESS_BYTES + plan.task_memory)) - 1)
    if fitting < wanted:
        observer.say(f"using {fitting} of {wanted} jobs, to fit in {size_text(memory)} of memory")
    return min(wanted, fitting)


def _prepare_folders(config: Config, plan: Plan) -> None:
    tiers = [tier_folder(config.output, digits) for digits in {t.digits for t in config.tiers}]
    for folder in (*tiers, *(tier / "provenance" for tier in tiers), config.cache / config.method):
        if plan.entries:
            files.check_writable(folder)
        files.clear_stale_temporaries(folder)
