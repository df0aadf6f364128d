"""A progress bar on a terminal, and sparse plain lines in a log."""

import shutil
import sys
import time
from typing import Any, Self

from mertens.cli.terminal import count, say
from mertens.machine.progress import Observer
from mertens.machine.text import time_text

_LEAST_GAP_SECONDS = 10
_LONGEST_GAP_SECONDS = 900


class Progress(Observer):
    """The share done is measured in estimated work, since the first moduli take the longest."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._files = self._all_files = 0
        self._work = self._all_work = self._share_logged = 0.0
        self._started = self._logged = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def say(self, message: str) -> None:
        if self._bar is None:
            say(message)
        else:
            self._bar.write(message, file=sys.stderr)

    def start(self, what: str, seconds: float, *, workers: int = 1, files: int = 0) -> None:
        self.__exit__()
        self._all_files, self._all_work = files, max(seconds, 1e-9)
        self._files, self._work, self._share_logged = 0, 0.0, 0.0
        self._started = self._logged = time.monotonic()
        if files:
            say(f"{what} {count(files, 'file')} with {count(workers, 'job')}")
        if sys.stderr.isatty():
            from tqdm import tqdm

            layout = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}, {remaining} left]"
            columns, lines = shutil.get_terminal_size()  # also where the terminal reports 0
            self._bar = tqdm(
                total=1.0,
                bar_format=layout,
                ncols=columns - 1,
                nrows=lines,
                smoothing=0.02,
                leave=False,
            )

    def worked(self, seconds: float) -> None:
        self._work += seconds
        share, now = min(self._work / self._all_work, 0.999), time.monotonic()
        files = f"{self._files}/{self._all_files} files"
        if self._bar is not None:
            self._bar.set_description_str(files, refresh=False)
            self._bar.update(share - self._bar.n)
            return
        gap = _LEAST_GAP_SECONDS if share >= self._share_logged + 0.1 else _LONGEST_GAP_SECONDS
        if now - self._logged >= gap:
            left = (now - self._started) * (1 - share) / share
            say(f"{int(100 * share)}% done, {files}, about {time_text(left)} left")
            self._logged, self._share_logged = now, share

    def finished_file(self) -> None:
        self._files += 1
