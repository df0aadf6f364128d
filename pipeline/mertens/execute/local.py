"""Tasks on this machine: in this process, or in a pool of joblib's workers that may get killed."""

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from mertens.cost import model
from mertens.execute.scheduler import Outcomes
from mertens.execute.tasks import Task, TaskError, results_of
from mertens.machine.progress import Observer

if TYPE_CHECKING:
    from concurrent.futures import Future

    from mertens.execute.processes import Processes

_CRASHES_UNTIL_ALONE = 2
_CRASHES_UNTIL_FAILURE = 4
_POLL_SECONDS = 1.0


class ThisProcess:
    count = 1

    def __init__(self, observer: Observer | None = None) -> None:
        self._observer = observer or Observer()

    def drain(self, ready: deque[Task]) -> Outcomes:
        task = ready.popleft()
        self._observer.began(task.seconds)
        try:
            [result] = results_of([task.call])
        except MemoryError:
            result = TaskError("out of memory")
        yield task, result

    def close(self) -> None:
        pass


class Pool:
    """Worker processes on this machine, which are replaced if one of them dies.

    A dead worker breaks the whole pool and names no task, so all that were out are suspects.
    They are tried again. A task that was out in two crashes runs alone, where a crash is its own.
    The workers start with the first task, and stay until `close`.
    """

    def __init__(self, count: int, observer: Observer) -> None:
        self.count = self._full_count = count
        self._observer = observer
        self._processes: Processes | None = None
        self._can_start = True
        self._crashes: WeakKeyDictionary[Task, int] = WeakKeyDictionary()
        self._pool_crashes = 0

    def drain(self, ready: deque[Task]) -> Outcomes:
        from concurrent.futures import BrokenExecutor

        if not (processes := self._started()):
            yield from ThisProcess(self._observer).drain(ready)
            return
        alone = self.count == 1 or self._is_suspect(ready[0])
        out: list[list[Task]] = []
        try:
            yield from self._run(processes, ready, out, alone)
        except (BrokenExecutor, MemoryError):
            self.close()
            yield from self._after_crash([task for bundle in out for task in bundle], ready, alone)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        processes, self._processes = self._processes, None
        if processes:
            processes.end()

    def _started(self) -> "Processes | None":
        if self._processes is None and self._can_start:
            try:
                from mertens.execute.processes import Processes  # joblib is slow to import.

                self._processes = Processes(self.count)
            except (OSError, RuntimeError) as error:  # `ulimit -u` or no /dev/shm can cause it.
                self._observer.say(f"cannot start workers ({error}): going on with 1 job")
                self._can_start, self.count = False, 1
        return self._processes

    def _run(
        self, processes: "Processes", ready: deque[Task], out: list[list[Task]], alone: bool
    ) -> Outcomes:
        """Send tasks and yield their results. `out` holds the bundles that are unanswered."""
        import queue

        finished: queue.SimpleQueue[tuple[list[Task], Future[Any]]] = queue.SimpleQueue()

        def send(bundle: list[Task]) -> None:
            out.append(bundle)
            future = processes.submit(results_of, [task.call for task in bundle])
            future.add_done_callback(lambda done: finished.put((bundle, done)))

        def refill() -> None:
            """Give each worker one bundle to work on, and one that waits."""
            while ready and len(out) < 2 * self.count and not (alone or self._is_suspect(ready[0])):
                most = len(ready) // (2 * self.count)  # All workers should finish together.
                send(_bundle(ready, lambda task: not self._is_suspect(task), most))

        if alone:
            send([ready.popleft()])
        refill()
        while out:
            self._observer.began(sum(task.seconds for one in out[: self.count] for task in one))
            try:
                bundle, future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                processes.check_alive()
                continue
            results = future.result()
            out.remove(bundle)
            yield from zip(bundle, results, strict=True)
            refill()

    def _is_suspect(self, task: Task) -> bool:
        return self._crashes.get(task, 0) >= _CRASHES_UNTIL_ALONE

    def _after_crash(self, lost: list[Task], ready: deque[Task], alone: bool) -> Outcomes:
        for task in lost:
            self._crashes[task] = self._crashes.get(task, 0) + 1
        if alone and lost and self._crashes[lost[0]] >= _CRASHES_UNTIL_FAILURE:
            self.count, self._pool_crashes = self._full_count, 0  # The others were not to blame.
            yield lost[0], TaskError("its worker died every time, also when it ran alone")
            return
        self._pool_crashes += 1
        if self._pool_crashes > 1 and not alone:
            self.count = max(1, self.count // 2)
        workers = "1 worker" if alone or self.count == 1 else f"{self.count} workers"
        cause = "a worker died, perhaps for lack of memory"
        self._observer.say(f"{cause}: retrying its work with {workers}")
        ready.extendleft(reversed(lost))


def _bundle(ready: deque[Task], may_join: Callable[[Task], bool], most: int) -> list[Task]:
    """Take the first task, and the next ones while all are short together, up to `most`."""
    bundle = [ready.popleft()]
    seconds = bundle[0].seconds
    while ready and len(bundle) < most and may_join(ready[0]):
        seconds += ready[0].seconds
        if seconds > model.BUNDLE_SECONDS:
            break
        bundle.append(ready.popleft())
    return bundle
