"""The entry point: it turns failures and signals into a message and an exit status."""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

from mertens.cli import batch, queries, reports
from mertens.cli.terminal import say
from mertens.errors import InputError, RunError
from mertens.machine.process import dedicate
from mertens.version import __version__

_SECONDS_TO_STOP = 0.9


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


for _command in (*batch.COMMANDS, *queries.COMMANDS, *reports.COMMANDS):
    commands.add_command(_command)


class _Interrupted(BaseException):
    """Not a KeyboardInterrupt, which click and joblib would answer in their own ways."""


def main() -> NoReturn:
    dedicate()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    try:
        sys.exit(_exit_status())
    except BaseException:
        if signal.getsignal(signal.SIGINT) is _interrupt:
            raise
        sys.exit(130)  # whatever a library has made of the interruption


def _exit_status() -> int:
    try:
        return int(commands.main(prog_name="mertens", standalone_mode=False) or 0)
    except click.ClickException as error:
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


def _interrupt(*_: object) -> None:
    """Unwind, which stops the workers and removes temporary files, but not for too long."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, lambda *_: os._exit(130))
        signal.setitimer(signal.ITIMER_REAL, _SECONDS_TO_STOP)
    resume = ". What is finished is kept: run the same command again to resume"
    message = f"mertens: interrupted{resume * (sys.argv[1:2] == ['run'])}\n"
    with suppress(OSError):
        os.write(2, ("\n" * os.isatty(2) + message).encode())
    raise _Interrupted
