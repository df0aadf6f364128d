"""Work that follows the files of a run on the same workers, as their checks do."""

from collections.abc import Iterable, Iterator

from mertens.execute.tasks import Job
from mertens.store.reading import StoredFile


class Sequel:
    """Jobs that become ready as files are written. This base class has none."""

    seconds: float = 0
    """The estimated time of all its tasks on one core."""
    longest_seconds: float = 0
    tasks: int = 0
    memory: float = 0
    """The estimated bytes of the largest task."""

    def expect(self, files: Iterable[StoredFile]) -> None:
        """Note that these files are still to be written."""

    def arrived(self, file: StoredFile, /) -> None:
        """Note that an expected file is now on the disk."""

    def ready_jobs(self) -> Iterator[Job[None]]:
        """Yield the jobs that can start now, and have not been yielded before."""
        return iter(())

    def among(self, jobs: Iterable[Job[None]]) -> Iterator[Job[None] | None]:
        """Yield the run's jobs for the scheduler, and each of the sequel's once it is ready."""
        for job in jobs:
            yield from self.ready_jobs()
            yield job
        while True:
            yield from self.ready_jobs()
            yield None
