"""Tasks on a Dask cluster. All files stay with the main process, and every wait is bounded."""

import logging
import pickle
import queue
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from mertens.errors import RunError, missing_extra
from mertens.execute.scheduler import Outcomes
from mertens.execute.tasks import Task, TaskError, results_of
from mertens.machine.process import is_dedicated
from mertens.version import fingerprint

_POLL_SECONDS = 1.0
_SECONDS_BETWEEN_COUNTS = 0.2
"""While there are no workers, the scheduler is asked for them this often."""
_SECONDS_TO_CLOSE = 0.5
"""A scheduler that is lost must not hold up the end of the run."""
_TASKS_OUT = 3
"""Each worker has one task in work, one waiting, and one whose result is on its way."""


@contextmanager
def connect(address: str, say: Callable[[str], None]) -> Iterator["Cluster"]:
    try:
        import dask.config
        import dask.utils
        import distributed
    except ImportError:
        raise missing_extra("a run on Dask", "cluster") from None
    if is_dedicated():  # Dask logs tracebacks of its own. A caller's loggers are left alone.
        for name in ("distributed", "distributed.client", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
    patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    say(f"connecting to the Dask scheduler at {address}")
    try:
        client = distributed.Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        cause = str(error) or f"waited {patience:g} s"
        raise RunError(f"no Dask scheduler answers at {address} ({cause})") from None
    try:
        yield Cluster(client, address, patience, say)
    finally:
        with suppress(OSError):
            client.close(timeout=_SECONDS_TO_CLOSE)


class Cluster:
    def __init__(
        self, client: Any, address: str, patience: float, say: Callable[[str], None]
    ) -> None:
        self._client, self._address, self._patience, self._say = client, address, patience, say
        self.count, self._surveyed = 0, 0.0
        self._survey()

    def drain(self, ready: deque[Task]) -> Outcomes:
        from distributed import KilledWorker

        out: dict[str, tuple[Task, Any]] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while ready or out:
            while ready and len(out) < _TASKS_OUT * self.count:
                task = ready.popleft()
                call = pickle.dumps((results_of, ([task.call],)))
                with self._in_touch():
                    future = self._client.submit(_guard(fingerprint()), call, pure=False)
                out[future.key] = task, future
                future.add_done_callback(finished.put)
            if time.monotonic() - self._surveyed > _POLL_SECONDS:
                self._survey()
            try:
                task, future = out.pop(finished.get(timeout=_POLL_SECONDS).key)
            except queue.Empty:
                continue
            try:
                with self._in_touch():
                    [result] = self._results(future) or [None]
            except KilledWorker:
                result = TaskError("it killed every Dask worker that tried it")
            except MemoryError:
                result = TaskError("out of memory on a Dask worker")
            if result is None:
                ready.appendleft(task)
            else:
                yield task, result

    def _results(self, future: Any) -> Any:
        """Return the task's result in a list, or None if its worker has gone silent."""
        try:
            found, data = future.result(timeout=self._patience)
        except TimeoutError:
            return None
        if found != fingerprint():
            raise RunError(
                f"the version of mertens is {found} on a Dask worker and {fingerprint()} here: "
                "install the same one everywhere"
            )
        return pickle.loads(data)

    def _survey(self) -> None:
        """Count the workers, and wait a while if there are none."""
        deadline, has_said = time.monotonic() + self._patience, False
        while True:
            with self._in_touch():
                threads = self._client.nthreads(callback_timeout=self._patience)
            if threads:
                break
            if time.monotonic() > deadline:
                raise RunError(
                    f"the Dask scheduler at {self._address} has had no workers for "
                    f"{self._patience:g} s: start some with `dask worker ADDRESS --nthreads 1`"
                )
            if not has_said:
                self._say(f"waiting up to {self._patience:g} s for Dask workers")
                has_said = True
            time.sleep(_SECONDS_BETWEEN_COUNTS)
        for worker, count in threads.items():
            if count != 1:
                raise RunError(
                    f"the Dask worker {worker} has {count} threads, and FLINT's precision is "
                    "shared by a whole process: start workers with `--nthreads 1`"
                )
        self.count, self._surveyed = len(threads), time.monotonic()

    @contextmanager
    def _in_touch(self) -> Iterator[None]:
        try:
            yield
        except (OSError, CancelledError, AttributeError) as error:
            raise self._lost() from error
        except Exception as error:
            if self._client.status == "running":
                raise
            raise self._lost() from error

    def _lost(self) -> RunError:
        return RunError(f"lost the Dask scheduler at {self._address}")


def _guard(wanted: str) -> Callable[[bytes], tuple[str, bytes]]:
    """Return a function that runs a call only on a worker with the same source code.

    A nested function travels by value, so it runs even where mertens is absent or different.
    """

    def run_if_same_program(call: bytes) -> tuple[str, bytes]:
        try:
            from mertens.version import fingerprint as own_fingerprint
        except ImportError:
            return "(not installed)", b""
        if own_fingerprint() != wanted:
            return own_fingerprint(), b""
        from mertens.machine.process import prepare_worker

        prepare_worker()
        function, arguments = pickle.loads(call)
        return wanted, pickle.dumps(function(*arguments))

    return run_if_same_program
