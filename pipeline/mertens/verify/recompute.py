"""The second opinion: result files against a fresh computation by the paper's method."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from mertens.batch.run import run
from mertens.config.model import Config, Tier
from mertens.config.numbers import merged
from mertens.machine.progress import Observer
from mertens.store.forms import BadFileError
from mertens.store.layout import CONSTANTS, tier_folder
from mertens.store.reading import StoredFile


def disagreements(
    files: Sequence[StoredFile], jobs: int | None, observer: Observer
) -> Iterator[str]:
    """Yield the differences. A temporary folder keeps earlier results and caches out of it."""
    tiers = tuple(
        Tier(digits, merged(range(t.q, t.q + 1) for t in files if t.digits == digits))
        for digits in {file.digits for file in files}
    )
    with TemporaryDirectory(prefix="mertens-") as name:
        scratch = Path(name)
        config = Config(tiers, scratch, scratch / "cache", jobs, "paper", keep_tails=False)
        yield from run(config, observer).failures
        for file in files:
            fresh = StoredFile(tier_folder(scratch, file.digits), file.q, file.digits)
            if fresh.path.exists() and (difference := _first_difference(file, fresh)):
                yield difference


def _first_difference(file: StoredFile, fresh: StoredFile) -> str | None:
    try:
        for (a, stored), (_, computed) in zip(file.rows(), fresh.rows(), strict=True):
            for name, old, new in zip(CONSTANTS, stored, computed, strict=True):
                if old != new:
                    return f"{file.path}: the paper's method gives another {name}({file.q},{a})"
    except BadFileError as error:
        return str(error)
    return None
