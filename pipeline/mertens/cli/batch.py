"""The commands that take a config: run, status and clean."""

import time
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mertens.cli import options
from mertens.cli.command import Command
from mertens.cli.terminal import emit, say
from mertens.cli.verify import show
from mertens.config.values import path_named
from mertens.errors import InputError, missing_extra
from mertens.machine.progress import Observer
from mertens.machine.text import counted

if TYPE_CHECKING:
    from mertens.batch.sequel import Sequel
    from mertens.batch.status import TierStatus
    from mertens.config.model import Config
    from mertens.verify.checks import Verification

_SECONDS_TO_START = 0.3
"""The time of Python's start and of the imports."""

_config = click.argument("config_path", metavar="[CONFIG]", required=False)
_cache = click.option("--cache", metavar="DIR", help="The folder of cached L-tails [.cache].")
_request_options = options.together(
    options.moduli(help="The moduli of every tier, such as 3-100,840."),
    options.digits(help="The decimals, in every tier."),
    options.output(metavar="DIR", help="The folder of results [results]."),
    _cache,
    click.option("--method", metavar="fast|paper", help="How to compute them [fast]."),
)


@click.command(cls=Command)
@_config
@_request_options
@options.jobs(help="Worker processes; -1 is one for each core [auto].")
@click.option("--dask", metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
@click.option("--dry-run", is_flag=True, help="Print the plan and its estimates; write nothing.")
@click.option("--verify", is_flag=True, help="Also verify the files asked for.")
@click.option("--plot", is_flag=True, help="Then draw each constant, into plots/ in the results.")
def run(
    config_path: str | None, dry_run: bool, verify: bool, plot: bool, **flags: str | None
) -> int:
    """Compute the files that a config asks for and that are missing.

    With no CONFIG, the tiers are the paper's: q = 3..100 to 100 decimals and q = 3..300 to 20.
    Flags override the config. To resume a run, repeat its command.

    \b
    Examples:
      mertens run
      mertens run configs/custom.yaml --jobs 8
      mertens run --q 3-1000 --digits 50 --dry-run
    """
    from mertens.batch import run as batch
    from mertens.batch.sequel import Sequel
    from mertens.cli.progress import Progress
    from mertens.machine.text import time_text

    started, config = time.monotonic(), _read(config_path, flags)
    verification = cache(lambda: _verification(config))
    sequel = verification if verify else Sequel
    if dry_run:
        with Progress("planning") as progress:
            lines = list(_plan_lines(config, progress, sequel))
        emit(lines)
        return 0
    if plot and not find_spec("matplotlib"):
        raise missing_extra("--plot", "plot")
    with Progress("planning") as progress:
        outcome = batch.run(config, progress, sequel)
    say(
        f"{config.output}: {counted(outcome.written, 'file')} written, {outcome.already_done} "
        f"already done, in {time_text(time.monotonic() - started)}"
    )
    if outcome.failures:
        say(f"mertens: {counted(len(outcome.failures), 'file')} failed:")
        say("\n".join(f"  {failure}" for failure in outcome.failures))
        return 1
    if plot:
        _draw(config)
    return show([verification().report()]) if verify else 0


def _verification(config: "Config") -> "Verification":
    from mertens.verify.checks import Verification

    return Verification.of_run(config)


def _draw(config: "Config") -> None:
    """Draw one picture for each of M, B, C and the named series, over the config's moduli."""
    from mertens.cli.plot import plot
    from mertens.config.numbers import describe

    spans: dict[str, list[range]] = {}
    for tier in config.tiers:
        for name in ("M", "B", "C", *(named.name for named in tier.named)):
            spans.setdefault(name, []).extend(tier.spans)
    for name, moduli in spans.items():
        path, q = config.output / "plots" / f"{name}.png", describe(moduli, most=len(moduli))
        flags = [f"--constant={name}", f"--q={q}", f"--output={path}"]
        words = [*flags, "--", str(config.output)]
        plot.invoke(plot.make_context("plot", words, parent=click.get_current_context()))
        say(f"drew {path}")


def _plan_lines(
    config: "Config", observer: Observer, sequel_of: Callable[[], "Sequel"]
) -> Iterator[str]:
    from mertens.batch.backlog import backlog_of
    from mertens.driver.context import Context
    from mertens.execute.workers import job_count, pool_start_seconds, within_cores
    from mertens.machine.resources import PROCESS_BYTES
    from mertens.machine.text import size_text, time_text
    from mertens.store.cache import Cache

    tails = Cache(config.cache, observer.say, is_read_only=True)
    backlog = backlog_of(config, Context(tails, jobs=config.jobs, observer=observer))
    for remark in (*config.remarks, *backlog.repairs, *backlog.refusals):
        observer.say(remark)
    sequel = sequel_of()
    work, tasks = backlog.seconds + sequel.seconds, backlog.tasks + sequel.tasks
    task_memory = max(backlog.task_memory, sequel.memory)
    jobs = job_count(config.jobs, work, tasks, task_memory, observer.say)
    cores = within_cores(jobs)
    moduli = len({(entry.target.digits, entry.target.q) for entry in backlog.entries})
    # Each job builds its own tables.
    seconds = max((work + jobs * backlog.setup_seconds) / cores, sequel.longest_seconds)
    seconds += _SECONDS_TO_START + pool_start_seconds() * (jobs > 1)
    machine = "this machine" if cores == jobs else f"the {counted(cores, 'core')} of this machine"
    memory = PROCESS_BYTES + task_memory
    yield f"files:   {len(backlog.entries)} to compute, {backlog.done} done\n"
    yield f"moduli:  {moduli}\nclasses: {backlog.classes}\ntasks:   {tasks}\n"
    yield f"time:    about {time_text(seconds)} with {counted(jobs, 'job')} on {machine}\n"
    yield f"memory:  about {size_text(memory)} for each job\n"
    yield f"disk:    about {size_text(backlog.result_bytes)} in {config.output} "
    yield f"and {size_text(backlog.cache_bytes)} in {config.cache}\n"


@click.command(cls=Command)
@click.argument("source", metavar="[CONFIG | FOLDER]", required=False)
@_request_options
def status(source: str | None, **flags: str | None) -> int:
    """Show what is done, part done and missing in each tier.

    A FOLDER of results does not record what was asked for. Its files are listed, and with --q
    the missing ones too.

    \b
    Examples:
      mertens status
      mertens status configs/custom.yaml --out results
      mertens status results --q 3-1000
    """
    from mertens.batch import status as batch
    from mertens.cli.progress import Progress
    from mertens.config.numbers import describe

    with Progress("checking") as progress:
        tiers = []
        if source is not None and _holds_results(path_named(source)):
            tiers = _status_of_folder(path_named(source), flags, progress)
            source, flags["output"] = None, source  # If it is empty, all is still to do.
        if not tiers:
            config = _read(source, flags)
            for remark in config.remarks:
                progress.warn(remark)
            tiers = batch.status(batch.asked_for_by(config))
    for tier in tiers:
        lines = [f"{tier.digits} decimals{f', {tier.name}' if tier.name else ''}\n"]
        for state, spans in tier.moduli.items():
            which = f" (q = {describe(spans)})" if spans else ""
            lines.append(f"  {state}: {sum(map(len, spans))}{which}\n")
        emit([*lines, *(f"  {remark}\n" for remark in tier.remarks)])
    return 0


def _holds_results(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() == ".csv"


def _status_of_folder(
    place: Path, flags: dict[str, str | None], observer: Observer
) -> list["TierStatus"]:
    from mertens.batch import status as batch
    from mertens.config import numbers

    if flags["output"] is not None:
        raise InputError(f"{place} and --out both name the results: give one of them")
    digits = None if flags["digits"] is None else numbers.digit_count(flags["digits"])
    moduli = None if flags["q"] is None else options.read_moduli(flags["q"], observer.say)
    tiers = batch.status(batch.held_by(place, digits, moduli, observer))
    for flag in ("cache", "method"):
        if tiers and flags[flag] is not None:
            observer.warn(f"note: --{flag} is ignored, since only the files in {place} are listed")
    return tiers


@click.command(cls=Command)
@_config
@_cache
def clean(config_path: str | None, **flags: str | None) -> int:
    """Delete the cached L-tails, and no other file.

    \b
    Examples:
      mertens clean
      mertens clean --cache /scratch/tails
    """
    from mertens.cli.progress import Progress
    from mertens.machine.text import size_text
    from mertens.store.cache import Cache

    folder = _read(config_path, flags).cache
    with Progress("deleting") as progress:
        files, size = Cache(folder, progress.say).clear()
    say(f"{folder}: {counted(files, 'file')} deleted, {size_text(size)}")
    return 0


def _read(config_path: str | None, flags: dict[str, str | None]) -> "Config":
    from mertens.config.reader import read_config

    return read_config(None if config_path is None else path_named(config_path), flags)


COMMANDS = (run, status, clean)
