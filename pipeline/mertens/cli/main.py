"""The entry point: it turns failures and signals into a message and an exit status."""

import os
import sys
from collections.abc import Callable
from typing import NoReturn

import click

from mertens.cli import batch, export, plot, queries, verify
from mertens.cli.supervisor import INTERRUPTED, supervised
from mertens.cli.terminal import say
from mertens.errors import InputError, RunError, refusing_deep_nesting
from mertens.machine.process import dedicate, reserve_standard_descriptors
from mertens.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="mertens", message="%(prog)s %(version)s")
def commands() -> None:
    """The Mertens constants M(q,a), B(q,a) and C(q,a), with every digit proven.

    \b
    Examples:
      mertens value 84 5 --digits 100
      mertens run --q 3-500 --digits 50
      mertens verify results
      mertens sum 1/p^2 --mod 4 --class 1

    Exit status: 0 done, 1 a check or the run failed, 2 bad input, 130 interrupted.
    """


for _command in (*batch.COMMANDS, *queries.COMMANDS, verify.verify, export.export, plot.plot):
    commands.add_command(_command)


def main() -> NoReturn:
    dedicate()
    reserve_standard_descriptors()
    status = _reported(lambda: supervised(lambda: _reported(_dispatch)))
    if status == INTERRUPTED:
        resume = ". What is finished is kept: run the same command again to resume"
        say("\n" * os.isatty(2) + f"mertens: interrupted{resume * (sys.argv[1:2] == ['run'])}")
    sys.exit(status)


@refusing_deep_nesting()
def _dispatch() -> int:
    return int(commands.main(prog_name="mertens", standalone_mode=False) or 0)


def _reported(step: Callable[[], int]) -> int:
    """Return the step's exit status. If it fails, say why, and return that of the failure."""
    try:
        return step()
    except click.ClickException as error:
        if sys.stderr:  # Otherwise click would put the message among the data.
            error.show()
        return 2
    except (InputError, RunError) as error:
        say(f"mertens: {error}")
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:
        say(f"mertens: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        return 1
    except MemoryError:
        say("mertens: out of memory")
        return 1
