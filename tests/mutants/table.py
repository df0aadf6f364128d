"""The table of weakening edits: one file AREA.toml for each area, with rows like this.

[[mutant]]
name = "the size bound without its division by k - 1"
file = "tails/bounds.py"          # under pipeline/mertens/
old = "exact text that occurs once"
new = "its weaker form"
tests = "tests/tails/test_bounds.py::test_x"   # a pytest path or node id, or a list of them
"""

import ast
import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache

KEYS = {"name", "file", "old", "new", "tests"}
_PINNING_NAME = re.compile(r"::test_\w*(the_written_(one|formula)|(its|their)_formula)s?(\[|$)")


@dataclass(frozen=True)
class Mutant:
    area: str
    name: str
    file: str
    old: str
    new: str
    tests: tuple[str, ...]

    def __str__(self):
        return f"{self.area}: {self.name}"

    def path(self, root):
        return root / "pipeline" / "mertens" / self.file

    def applied(self, root):
        return self.path(root).read_text("utf-8").replace(self.old, self.new)

    def fault(self, root):
        """Why this row cannot be tried on the code under `root`, or None."""
        path = self.path(root)
        if not (path.is_file() and path.resolve().is_relative_to(root.resolve())):
            return f"there is no file {self.file} under pipeline/mertens/"
        source = path.read_text("utf-8")
        if (count := source.count(self.old)) != 1:
            return f"its old text occurs {count} times in {self.file}"
        try:
            statements = _statements_around(source, self.old)
            if _code(statements.replace(self.old, self.new)) == _code(statements):
                return "it does not change the code"
        except SyntaxError as error:
            return f"it makes a syntax error: {error.msg}"
        missing = [test for test in self.tests if not _exists(root, test)]
        return f"there is no test {missing[0]}" if missing else None


def pins_a_formula(test):
    """Return whether a test's name says that it restates a bound, and does not show it true."""
    return bool(_PINNING_NAME.search(test))


def areas(root):
    return sorted(path.stem for path in (root / "tests" / "mutants").glob("*.toml"))


def read(root, area):
    try:
        document = tomllib.loads((root / "tests" / "mutants" / f"{area}.toml").read_text("utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{area}.toml: {error}") from None
    if set(document) != {"mutant"} or not isinstance(document["mutant"], list):
        raise ValueError(f"{area}.toml must hold [[mutant]] rows, and nothing else")
    mutants = []
    for number, row in enumerate(document["mutant"], 1):
        if set(row) != KEYS or not row["tests"]:
            raise ValueError(f"{area}.toml: row {number} must give just {', '.join(sorted(KEYS))}")
        tests = row["tests"] if isinstance(row["tests"], list) else [row["tests"]]
        mutants.append(Mutant(area, **row | {"tests": tuple(tests)}))
    return mutants


def _exists(root, test):
    """Whether a path or node id names something. Its [parameters] are left to pytest."""
    file, *names = test.partition("[")[0].split("::")
    if not (names and (root / file).is_file()):
        return not names and (root / file).exists()
    node = _tree((root / file).read_text("utf-8"))
    for name in names:
        node = next((child for child in node.body if getattr(child, "name", "") == name), None)
        if node is None:
            return False
    return True


def _statements_around(source, text):
    """Return the whole top-level statements that hold this text. They parse much faster."""
    first = source.count("\n", 0, source.index(text)) + 1
    last = first + text.count("\n")
    ends = [node.end_lineno for node in _tree(source).body]
    start = max((end for end in ends if end < first), default=0)
    stop = min((end for end in ends if end >= last), default=None)
    return "\n".join(source.split("\n")[start:stop]) + "\n"


@cache
def _tree(source):
    return ast.parse(source)


@lru_cache(maxsize=16)
def _code(source):
    """Without its layout and comments."""
    return ast.dump(ast.parse(source))
