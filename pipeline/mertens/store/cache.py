"""The cache of L-tails: one file for each block, CACHE/METHOD/PARAMETERS.tails."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from mertens.flow.recipe import Recipe
from mertens.store import encoding, files
from mertens.store.seal import DamagedError, NewerFormatError

_METHODS = ("fast", "paper")
_BLOCK_NAME = re.compile(r"q[0-9]+(-[A-Za-z]+[0-9]+)+\.tails")


def block_key(recipe: Recipe, ks: range) -> encoding.Key:
    return {"method": recipe.method, **recipe.tails_key, "from": ks[0], "to": ks[-1]}


class Cache:
    def __init__(self, root: Path, say: Callable[[str], None]) -> None:
        self.root, self._say = root, say
        self._newer: set[Path] = set()

    def path(self, recipe: Recipe, ks: range) -> Path:
        parts = (f"{key}{value}" for key, value in block_key(recipe, ks).items() if key != "method")
        return self.root.joinpath(recipe.method, f"{'-'.join(parts)}.tails")

    def load(self, recipe: Recipe, ks: range) -> bytes | None:
        """The block, if it is there, intact and the one wanted."""
        path = self.path(recipe, ks)
        data = files.read_if_there(path)
        if data is None:
            return None
        try:
            encoding.check(block_key(recipe, ks), data)
        except DamagedError as error:
            self._say(f"{path} {error}: recomputing it")
        except NewerFormatError as error:
            self._say(f"{path} {error}")
            self._newer.add(path)
        else:
            return data
        return None

    def save(self, recipe: Recipe, ks: range, data: bytes) -> None:
        if (path := self.path(recipe, ks)) not in self._newer:
            files.write_atomically(path, [data])

    def drop(self, recipe: Recipe) -> None:
        for ks in recipe.cost.blocks:
            self._remove(self.path(recipe, ks))

    def clear(self) -> tuple[int, int]:
        """Remove every block that this release could have written. Returns files and bytes."""
        sizes = []
        for folder in (self.root / method for method in _METHODS):
            files.clear_stale_temporaries(folder)
            for name in filter(_BLOCK_NAME.fullmatch, list(files.names_in(folder))):
                if size := self._remove(folder / name):
                    sizes.append(size)
                else:
                    self._say(f"{folder / name} is left alone: this release did not write it")
        return len(sizes), sum(sizes)

    @staticmethod
    def _remove(path: Path) -> int:
        """Only a file that begins like ours. Returns its size, or 0 if it stays."""
        with suppress(FileNotFoundError):
            if path.is_file() and not path.is_symlink():
                with path.open("rb") as file:
                    version = encoding.SEAL.version_of(file.read(64))
                if version is not None and version <= encoding.SEAL.version:
                    size = path.stat().st_size
                    path.unlink()
                    return size
        return 0
