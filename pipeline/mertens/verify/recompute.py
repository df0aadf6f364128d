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
from mertens.store.reading import StoredTable


def disagreements(
    tables: Sequence[StoredTable], jobs: int | None, observer: Observer
) -> Iterator[str]:
    """It works in a temporary folder, so no earlier result or cache can stand in for it."""
    tiers = tuple(
        Tier(digits, merged(range(t.q, t.q + 1) for t in tables if t.digits == digits))
        for digits in {table.digits for table in tables}
    )
    with TemporaryDirectory(prefix="mertens-") as name:
        scratch = Path(name)
        config = Config(tiers, scratch, scratch / "cache", jobs, "paper", keep_tails=False)
        yield from run(config, observer).failures
        for table in tables:
            fresh = StoredTable(tier_folder(scratch, table.digits), table.q, table.digits)
            if fresh.path.exists() and (difference := _first_difference(table, fresh)):
                yield difference


def _first_difference(table: StoredTable, fresh: StoredTable) -> str | None:
    try:
        for (a, stored), (_, computed) in zip(table.rows(), fresh.rows(), strict=True):
            for name, old, new in zip(CONSTANTS, stored, computed, strict=True):
                if old != new:
                    return f"{table.path}: the paper's method gives another {name}({table.q},{a})"
    except BadFileError as error:
        return str(error)
    return None
