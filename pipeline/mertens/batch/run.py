"""A whole run: find what is missing, choose the workers, and compute and write each file."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from mertens.batch import writing
from mertens.batch.backlog import Backlog, Entry, backlog_of
from mertens.batch.sequel import Sequel
from mertens.batch.targets import Target
from mertens.config.model import Config
from mertens.cost import model
from mertens.driver.context import Context
from mertens.driver.driver import Answer, compute, share_inputs
from mertens.errors import InputError, ProofError
from mertens.execute.local import ThisProcess
from mertens.execute.scheduler import Scheduler
from mertens.execute.tasks import Job, TaskError
from mertens.execute.workers import workers_for, working_at_once
from mertens.machine import threads
from mertens.machine.progress import Observer
from mertens.machine.text import counted
from mertens.plans.mertens import together
from mertens.store import files
from mertens.store.cache import Cache
from mertens.store.layout import tier_folder

_LEAST_SECONDS_TO_SHARE = 1.0
"""In a shorter run, it does not pay to build tables before the workers fork."""
_MOST_SERIAL_SHARE = 0.05
"""Building them may take this share of the run's wall time."""
_MOST_SERIAL_SECONDS = 0.5
"""The main process computes no longer, since it must stay safe from a kill for lack of memory."""
_JOBS_PER_WORKER = 4
"""Each of several workers gets at least about so many jobs, so that all finish together."""


@dataclass
class Outcome:
    already_done: int
    written: int = 0
    failures: list[str] = field(default_factory=list)
    hiding: list[Target] = field(default_factory=list)
    """The files in which a value that is not 0 prints as 0."""


def run(config: Config, observer: Observer, sequel_of: Callable[[], Sequel] = Sequel) -> Outcome:
    """Compute and write the missing files.

    The sequel is the work that follows them, such as the checks of --verify. It is made once the
    run is known to fit.
    """
    cache = Cache(config.cache, observer.say)
    context = Context(cache, config.keep_tails, config.jobs, observer)
    backlog = backlog_of(config, context)
    outcome = Outcome(backlog.done, failures=backlog.refusals)
    for remark in config.remarks:
        observer.warn(remark)
    for repair in backlog.repairs:
        observer.say(f"{repair}: recomputing it")
    _prepare_folders(config, backlog)
    cache.clear_stale_temporaries()
    sequel = sequel_of()
    sequel.expect(entry.target.stored(config.output) for entry in backlog.entries)
    if not backlog.entries and not sequel.tasks:
        return outcome

    def job_of(entries: Sequence[Entry]) -> Job[None]:
        return _job(entries, config, context, outcome, sequel)

    seconds, count = backlog.seconds + sequel.seconds, len(backlog.entries)
    with workers_for(
        config.jobs,
        seconds=seconds,
        tasks=backlog.tasks + sequel.tasks,
        task_memory=max(backlog.task_memory, sequel.memory),
        dask=config.dask,
        observer=observer,
    ) as workers:
        if count:
            observer.say(f"computing {counted(count, 'file')} with {counted(workers.count, 'job')}")
        what = "computing" if count else "verifying"
        observer.start(what, seconds, workers=working_at_once(workers), files=count)
        context = replace(context, jobs=workers.count, announces=False)

        will_fork = not config.dask and workers.count > 1 and not threads.are_others_running()
        first = _warm_up_entries(backlog, workers.count) if will_fork else []
        rest = _grouped([entry for entry in backlog.entries if entry not in first], workers.count)
        Scheduler(ThisProcess(observer), observer).run(job_of([entry]) for entry in first)
        Scheduler(workers, observer).run([_inputs_job(backlog, context)])
        Scheduler(workers, observer).run(sequel.among(map(job_of, rest)))
    if outcome.hiding:
        observer.warn(
            f"note: values that are not 0 print as 0 in {counted(len(outcome.hiding), 'file')}, "
            f"such as that of {outcome.hiding[0]}. More decimals show them"
        )
    return outcome


def _inputs_job(backlog: Backlog, context: Context) -> Job[None]:
    with suppress(TaskError):  # Each file that needs a failed input tries again, and reports it.
        yield from share_inputs(list(backlog.inputs), context)


def _job(
    entries: Sequence[Entry], config: Config, context: Context, outcome: Outcome, sequel: Sequel
) -> Job[None]:
    """Compute and write the files of some entries. If they fail together, try them one by one."""
    observer, first = context.observer, entries[0].target
    unwritten = {entry.target.q: entry.target for entry in entries}

    def deliver(answer: Answer[writing.Lines]) -> None:
        target = unwritten[answer.request.modulus_of_rows]
        writing.write(target, answer, config.output, observer.say)
        del unwritten[target.q]
        sequel.arrived(target.stored(config.output))
        if any(lines.hides_values for lines in answer.slices):
            outcome.hiding.append(target)
        outcome.written += 1
        observer.finished_file()

    for entry in entries:
        if entry.lacks_tails:
            observer.say(f"the cache lacks tails of {entry.target}: recomputing them")
    request = together(unwritten) if len(entries) > 1 else first.request()
    try:
        yield from compute(request, first.precision, context, writing.as_lines, deliver)
        return
    except (TaskError, InputError, ProofError, writing.KeptFileError) as error:
        failure = _described(first, error)  # A further attempt can be past the limits too.
    if len(entries) > 1:
        for target in unwritten.values():
            yield from _job([Entry(target)], config, context, outcome, sequel)
    else:
        outcome.failures.append(failure)
        observer.say(f"failed: {failure}")
        observer.finished_file()


def _described(target: Target, error: Exception) -> str:
    if isinstance(error, TaskError):
        return f"{target}{error.task_name and ', '}{error.task_name}: {error.cause}"
    return f"{target}: {error}"


def _grouped(entries: Sequence[Entry], workers: int) -> Iterable[list[Entry]]:
    """Return the entries in their order, but with small moduli of equal parameters together."""
    longest = model.TOGETHER_SECONDS
    if workers > 1:
        longest = min(longest, sum(one.seconds for one in entries) / (_JOBS_PER_WORKER * workers))
    groups: list[list[Entry]] = []
    latest: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        group = latest.get(entry.shared_parameters)
        if group and sum(other.seconds for other in group) + entry.seconds <= longest:
            group.append(entry)
        else:
            groups.append([entry])
            if entry.shared_parameters:
                latest[entry.shared_parameters] = groups[-1]
    return groups


def _warm_up_entries(backlog: Backlog, workers: int) -> list[Entry]:
    """Return one short entry for each number of decimals. Forked workers inherit their tables."""
    allowed = min(_MOST_SERIAL_SECONDS, _MOST_SERIAL_SHARE * backlog.seconds / workers)
    if backlog.seconds < _LEAST_SECONDS_TO_SHARE or backlog.inputs:
        return []
    by_digits: dict[int, Entry] = {}
    for entry in backlog.entries:  # The longest comes first, and needs the most tables.
        if entry.seconds <= allowed and entry.target.digits not in by_digits:
            by_digits[entry.target.digits] = entry
            allowed -= entry.seconds
    return list(by_digits.values())


def _prepare_folders(config: Config, backlog: Backlog) -> None:
    tiers = [tier_folder(config.output, digits) for digits in {t.digits for t in config.tiers}]
    for folder in (*tiers, *(tier / "provenance" for tier in tiers)):
        if backlog.entries:
            files.check_writable(folder)
        files.clear_stale_temporaries(folder)
    if backlog.entries:
        files.check_writable(config.cache / config.method)
