"""The cache of L-tails: one file for each block, CACHE/METHOD/PARAMETERS.tails.

Blocks are found by their modulus and judged by their content, never by a name worked out anew.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

from mertens.records.tails import CachedBlock, Key
from mertens.store import encoding, files
from mertens.store.seal import DamagedError, NewerFormatError

_OPENING_BYTES = 64  # The version of the format stands within these.
_METHODS = ("fast", "paper", "theta", "zeta")
_BLOCK_NAME = re.compile(r"q([0-9]+)(-[A-Za-z]+[0-9]+)+\.tails")


def block_name(key: Key) -> str:
    """Return the path of a block from the cache's root."""
    parts = (f"{name}{value}" for name, value in key.items() if name != "method")
    return f"{key.get('method')}/{'-'.join(parts)}.tails"


class Cache:
    """The blocks of tails in a folder, which is listed once.

    What is saved after that serves only the tier that saved it. So a cold run computes its tiers
    apart, and comparing them stays a real check.
    """

    def __init__(self, root: Path, say: Callable[[str], None], is_read_only: bool = False) -> None:
        self.root, self._say, self._is_read_only = root, say, is_read_only
        self._listed: dict[str, dict[int, list[str]]] = {}
        self._saved: dict[tuple[str, int, int], list[str]] = defaultdict(list)
        self._damaged: dict[int, set[str]] = defaultdict(set)
        self._newer: set[str] = set()

    def blocks(self, method: str, q: int, tier: int) -> list[CachedBlock]:
        """Return the intact blocks of this modulus."""
        names = {*self._listing(method).get(q, ()), *self._saved.get((method, q, tier), ())}
        found = (self._read(name, q) for name in sorted(names))
        return [pair[0] for pair in found if pair]

    def load(self, block: CachedBlock) -> bytes | None:
        """Return the bytes of a block, or None if it was lost or changed since it was seen."""
        found = self._read(block.name, int(block.key["q"]))
        return found[1] if found and found[0].errors == block.errors else None

    def save(self, key: Key, data: bytes, tier: int) -> str:
        """Write a block, and return its name."""
        name, q = block_name(key), int(key["q"])
        if self._is_read_only:
            return name
        self.remove(self._damaged.pop(q, ()))
        if name not in self._newer:
            files.write_atomically(self.root / name, [data])
            self._saved[str(key["method"]), q, tier].append(name)
        return name

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            _remove(self.root / name)

    def clear_stale_temporaries(self) -> None:
        """Remove the half-written files that dead processes have left."""
        for method in _METHODS:
            files.clear_stale_temporaries(self.root / method)

    def clear(self) -> tuple[int, int]:
        """Remove every block that this release could have written. Return their count and size."""
        self.clear_stale_temporaries()
        sizes = []
        for folder in (self.root / method for method in _METHODS):
            for name in filter(_BLOCK_NAME.fullmatch, list(files.names_in(folder))):
                if size := _remove(folder / name):
                    sizes.append(size)
                else:
                    self._say(f"{folder / name} is left alone: this release did not write it")
        return len(sizes), sum(sizes)

    def _listing(self, method: str) -> dict[int, list[str]]:
        if method not in self._listed:
            self._listed[method] = defaultdict(list)
            for match in filter(
                None, map(_BLOCK_NAME.fullmatch, files.names_in(self.root / method))
            ):
                self._listed[method][int(match[1])].append(f"{method}/{match[0]}")
        return self._listed[method]

    def _read(self, name: str, q: int) -> tuple[CachedBlock, bytes] | None:
        """Return a block with its bytes if it can be used. Otherwise say once what is wrong."""
        if name in self._newer or name in self._damaged.get(q, ()):
            return None
        path = self.root / name
        if (data := files.read_if_there(path)) is None:
            return None
        try:
            key, errors = encoding.contents(data)
            if block_name(key) != name:
                raise DamagedError("was made under other parameters")
        except DamagedError as error:
            self._say(f"{path} {error}: recomputing it")
            self._damaged[q].add(name)
        except NewerFormatError as error:
            self._say(f"{path} {error}")
            self._newer.add(name)
        else:
            return CachedBlock(name, key, errors), data
        return None


class MemoryCache:
    """A cache without files, through which the sums of one formula share their tails."""

    def __init__(self) -> None:
        self._blocks: dict[str, tuple[CachedBlock, bytes]] = {}

    def blocks(self, method: str, q: int, tier: int) -> list[CachedBlock]:
        blocks = (block for block, _ in self._blocks.values())
        return [block for block in blocks if (block.key["method"], block.key["q"]) == (method, q)]

    def load(self, block: CachedBlock) -> bytes | None:
        return self._blocks[block.name][1]

    def save(self, key: Key, data: bytes, tier: int) -> str:
        name = block_name(key)
        self._blocks[name] = CachedBlock(name, *encoding.contents(data)), data
        return name

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            self._blocks.pop(name, None)


def _remove(path: Path) -> int:
    """Remove the file if it begins like one of ours. Return its size, or 0 if it stays."""
    with files.unless_gone():
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                version = encoding.SEAL.version_of(file.read(_OPENING_BYTES))
            if version is not None and version <= encoding.SEAL.version:
                size = path.stat().st_size
                path.unlink()
                return size
    return 0
