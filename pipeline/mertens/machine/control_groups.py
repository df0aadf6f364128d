"""What Linux's control groups, of version 1 or 2, leave to this process. Each level has its say."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# The limit, the use, and the parts of the use that the kernel takes back before it kills.
# Shared memory and tmpfs count as "file" or "cache", but cannot be taken back.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ("active_file", "inactive_file", "slab_reclaimable")),
    ("memory.high", "memory.current", ("active_file", "inactive_file", "slab_reclaimable")),
    (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
)
_CPU_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def free_memory(root: Path = Path("/")) -> Iterator[int]:
    """Yield for each limit the bytes that can still be had under it."""
    for folder in _folders(root, "memory"):
        for limit_file, use_file, reclaimable in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # There is no such file, or the limit is "max".
                limit = int((folder / limit_file).read_text())
                yield max(0, limit - _in_use(folder, use_file, reclaimable))


def cores(root: Path = Path("/")) -> Iterator[int]:
    """Yield for each quota of CPU time the cores that it can keep busy."""
    for folder in _folders(root, "cpu"):
        for names in _CPU_FILES:
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0 and period > 0:
                    yield -(-quota // period)


def _in_use(folder: Path, use_file: str, reclaimable: tuple[str, ...]) -> int:
    """Return the bytes that cannot be taken back, or 0 if the page cache's share is unknown."""
    with suppress(OSError, ValueError):
        parts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
        use = int((folder / use_file).read_text())
        return max(0, use - sum(int(parts.get(name, 0)) for name in reclaimable))
    return 0


def _folders(root: Path, controller: str) -> Iterator[Path]:
    """Yield this process's group and those above it. A container may see only the topmost."""
    with suppress(OSError, ValueError):
        for line in os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                mount = root / "sys/fs/cgroup" / (controller if controllers else "")
                group = Path(name.lstrip("/"))
                yield from (mount / level for level in (group, *group.parents))
