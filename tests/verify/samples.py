"""Small result files for the checks, written without a run."""

from pathlib import Path

from mertens.machine.progress import Observer
from mertens.ntheory.primes import coprime_classes
from mertens.store import layout
from mertens.store.reading import StoredFile
from references import gp_file

SUM = {"sum": {"term": "1/p^2", "from": 2}}
PRODUCT = {"product": {"term": "1 - 1/p^2", "from": 2}}


class Listener(Observer):
    """It keeps the warnings, and for each piece of work the seconds that are left."""

    def __init__(self):
        self.warnings, self.left = [], []

    def warn(self, message):
        self.warnings.append(message)

    def start(self, what, seconds, **_):
        self.left.append(seconds)

    def worked(self, seconds):
        self.left[-1] -= seconds


def true_file(q, digits=10, folder=None):
    """M, B and C from PARI/GP, with no provenance. q is 1, 2, 5, 12, 23 or 84."""
    return _written(q, digits, None, gp_file(q, digits), folder)


def file_of(q, *columns, name=None):
    """These texts, with no provenance."""
    header = layout.header(layout.NAMED if name else layout.CONSTANTS)
    text = header + layout.rows(q, coprime_classes(q).tolist(), columns)
    return _written(q, len(columns[0][0].partition(".")[2]), name, text, None)


def named_file(q, texts, definition=SUM, nearness=None, name="s"):
    """`nearness` has n for each class that is a short decimal, within 10^-n of its text."""
    file = file_of(q, texts, name=name)
    short = {a: f"within 10^-{n}" for a, n in (nearness or {}).items()}
    return sealed(file, definition, short_decimals=short) if definition else file


def sealed(file, definition=None, **record):
    """Give the file a provenance, whatever its digits are."""
    quantity = {"q": file.q, "digits": file.digits, **(definition or {})}
    file.result.write([file.path.read_bytes()], quantity, "fast", record)
    return file


def _written(q, digits, name, text, folder):
    file = StoredFile(Path(folder or f"digits-{digits}"), q, digits, name)
    file.folder.mkdir(parents=True, exist_ok=True)
    file.result.provenance_path.unlink(missing_ok=True)
    file.path.write_text(text)
    return file
