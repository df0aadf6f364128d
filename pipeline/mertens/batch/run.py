"""A whole run: plan it, choose the workers, and compute what is missing."""

from dataclasses import dataclass, field

from mertens.batch.job import Jobs
from mertens.batch.plan import Plan, make_plan
from mertens.batch.scheduler import Scheduler
from mertens.batch.workers import workers_for
from mertens.config.model import Config
from mertens.machine.progress import Observer
from mertens.store import files
from mertens.store.cache import Cache
from mertens.store.layout import tier_folder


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

    with workers_for(
        config.jobs,
        seconds=plan.seconds,
        tasks=plan.tasks,
        task_memory=plan.task_memory,
        dask=config.dask,
        observer=observer,
    ) as workers:
        observer.start("computing", plan.seconds, workers=workers.count, files=len(plan.entries))
        jobs = Jobs(config, cache, observer.say)
        scheduler = Scheduler(workers, lambda task: observer.worked(task.seconds), on_job)
        scheduler.run((str(entry.target), jobs.steps(entry)) for entry in plan.entries)
    return outcome


def _prepare_folders(config: Config, plan: Plan) -> None:
    tiers = [tier_folder(config.output, digits) for digits in {t.digits for t in config.tiers}]
    for folder in (*tiers, *(tier / "provenance" for tier in tiers), config.cache / config.method):
        if plan.entries:
            files.check_writable(folder)
        files.clear_stale_temporaries(folder)
