"""The cores, memory and disk that this process may use."""

import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from mertens.errors import InputError
from mertens.machine import control_groups, slurm
from mertens.machine.text import size_text

PROCESS_BYTES = 1.1e8
"""The memory of an interpreter with the libraries and the shared tables."""


class Disk(NamedTuple):
    device: int
    free: int


def disk(folder: Path) -> Disk:
    """Return the file system that holds the folder, or will once it is made."""
    folder = folder.absolute()
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110
    return Disk(existing.stat().st_dev, shutil.disk_usage(existing).free)


def cores() -> int:
    from joblib import cpu_count  # It follows CPU affinity and a container's quota.

    return int(min(cpu_count(), slurm.cores() or sys.maxsize, *control_groups.cores()))


def available_memory() -> int:
    """Return the bytes that the machine, the control groups and SLURM allow all our processes."""
    import psutil  # It is slow to import, and a small run never asks.

    granted = slurm.memory() or sys.maxsize
    return min(psutil.virtual_memory().available, granted, *control_groups.free_memory())


def check_fits(what: str, task_bytes: float) -> None:
    if task_bytes < PROCESS_BYTES / 2:  # This is within the error of the estimates.
        return
    needed, available = PROCESS_BYTES + task_bytes, min(available_memory(), _address_space())
    if needed > available:
        raise InputError(
            f"{what} needs about {size_text(needed)} of memory, and {size_text(available)} is "
            "available: ask for smaller moduli or fewer decimals"
        )


def _address_space() -> int:
    """Return the limit in bytes that `ulimit -v` sets."""
    if sys.platform != "linux":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return limit if limit > 0 else sys.maxsize
