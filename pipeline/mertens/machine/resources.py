"""The cores, memory and disk that this process may use."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mertens.errors import InputError
from mertens.machine.text import size_text

PROCESS_BYTES = 1.1e8
"""An interpreter with the libraries and the shared tables."""


class Disk(NamedTuple):
    device: int
    free: int


def disk(folder: Path) -> Disk:
    """Of the file system that holds the folder, or will once it is made."""
    folder = folder.absolute()
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110
    return Disk(existing.stat().st_dev, shutil.disk_usage(existing).free)


def cores() -> int:
    from joblib import cpu_count  # follows CPU affinity and a container's quota

    return int(min(cpu_count(), _slurm("SLURM_CPUS_PER_TASK") or sys.maxsize))


def available_memory() -> int:
    """For all processes together: what the machine, the control group and SLURM allow."""
    import psutil  # a small run never asks

    per_cpu = _slurm("SLURM_MEM_PER_CPU") * (_slurm("SLURM_CPUS_PER_TASK") or 1)
    slurm = (_slurm("SLURM_MEM_PER_NODE") or per_cpu) * 2**20 or sys.maxsize
    return min(psutil.virtual_memory().available, slurm, *_control_group_limits())


def check_fits(what: str, task_bytes: float) -> None:
    if task_bytes < PROCESS_BYTES / 2:  # within the error of the estimates
        return
    needed, available = PROCESS_BYTES + task_bytes, min(available_memory(), _address_space())
    if needed > available:
        raise InputError(
            f"{what} needs about {size_text(needed)} of memory, and {size_text(available)} is "
            "available: ask for smaller moduli or fewer decimals"
        )


def _address_space() -> int:
    """As set by `ulimit -v`."""
    if sys.platform != "linux":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return limit if limit > 0 else sys.maxsize


def _slurm(name: str) -> int:
    text = os.environ.get(name, "").strip()
    return int(text) if text.isdecimal() else 0


def _control_group_limits() -> Iterator[int]:
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            for folder in (group, *group.parents):
                for name in (f"{folder}/memory.max", f"memory/{folder}/memory.limit_in_bytes"):
                    with suppress(OSError, ValueError):
                        yield int(Path("/sys/fs/cgroup", name).read_text())
