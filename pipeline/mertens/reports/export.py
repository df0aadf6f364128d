"""Results as other programs read them. Only digits that the reader has matched are written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mertens.errors import InputError
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredTable

_DECIMALS_PER_LINE = 40
_LINES_PER_TABLE = 40


@dataclass(frozen=True)
class Selection:
    tables: Sequence[StoredTable]
    constants: Sequence[str]
    decimals: int
    a: int | None = None
    """Only this class, reduced modulo each q."""

    def rows(self) -> Iterator[tuple[StoredTable, int, list[str]]]:
        """Dropping the last decimals of a cut value gives the shorter cut value."""
        columns = [CONSTANTS.index(name) for name in self.constants]
        for table in self.tables:
            drop = table.digits - self.decimals
            for a, texts in table.rows():
                if self.a is None or (a - self.a) % table.q == 0:
                    yield table, a, [texts[i][: len(texts[i]) - drop] for i in columns]


def as_json(selection: Selection) -> Iterator[str]:
    """The values are strings, since a JSON number would be read as a float."""
    yield f'{{"digits": {selection.decimals}, "values": ['
    separator = "\n"
    for table, a, texts in selection.rows():
        values = (
            f'"{name}": "{text}"' for name, text in zip(selection.constants, texts, strict=True)
        )
        yield f'{separator}  {{"q": {table.q}, "a": {a}, {", ".join(values)}}}'
        separator = ",\n"
    yield "\n]}\n"


def as_gp(selection: Selection) -> Iterator[str]:
    functions = [f"mertens{name}(q, a)" for name in selection.constants]
    yield f"\\\\ {', '.join(functions)}: {selection.decimals} decimals, cut toward zero.\n"
    yield f"default(realprecision, max(default(realprecision), {selection.decimals + 10}));\n"
    yield "mertens_table = Map();\n"
    for table, a, texts in selection.rows():
        yield f"mapput(mertens_table, [{table.q}, {a}], [{', '.join(texts)}]);\n"
    for place, function in enumerate(functions, 1):
        yield f"{function} = mapget(mertens_table, [q, (a - 1) % q + 1])[{place}];\n"


def as_latex(selection: Selection, fragment: bool) -> Iterator[str]:
    """Tables of a page at most, with the paper's columns: q, a, the value, the digits proven."""
    if not fragment:
        yield "\\documentclass{article}\n\\begin{document}\n"
    for name in selection.constants:
        lines = _latex_lines(replace(selection, constants=[name]))
        while page := list(islice(lines, _LINES_PER_TABLE)):
            yield "\\begin{table}[htp]\n\\centering\n\\begin{tabular}{|c|c|r|c|}\n\\hline\n"
            yield f"$q$ & $a$ & \\multicolumn{{1}}{{c|}}{{${name}(q,a)$}} & digits \\\\\n\\hline\n"
            yield from page
            yield "\\hline\n\\end{tabular}\n"
            yield f"\\caption{{${name}(q,a)$, truncated to {selection.decimals} decimals.}}\n"
            # LaTeX can hold only a few tables that are waiting for a page.
            yield "\\end{table}\n" + "\\clearpage\n" * (len(page) == _LINES_PER_TABLE)
    if not fragment:
        yield "\\end{document}\n"


def _latex_lines(selection: Selection) -> Iterator[str]:
    """A long value goes on in further lines, under its own decimals."""
    step = min(selection.decimals, _DECIMALS_PER_LINE)
    for table, a, [text] in selection.rows():
        whole, decimals = text.split(".")
        for start in range(0, len(decimals), step):
            part, end = decimals[start : start + step], "\\phantom{\\ldots}"
            if start + step >= len(decimals):
                end = "\\ldots" + f"\\phantom{{{'0' * (step - len(part))}}}" * (len(part) < step)
            if start == 0:
                yield f"{table.q} & {a} & ${whole}.{part}{end}$ & {table.digits} \\\\\n"
            else:
                yield f" & & ${part}{end}$ & \\\\\n"


def as_oeis(selection: Selection) -> Iterator[str]:
    """A b-file. Its offset is the number of digits before the point, less the zeros after it."""
    rows = selection.rows()
    first, second = next(rows, None), next(rows, None)
    if first is None or second is not None or len(selection.constants) > 1:
        raise InputError("a b-file holds one number: choose it with --constant, --q and --class")
    table, a, [text] = first
    name = f"{selection.constants[0]}({table.q},{a})"
    digits = text.lstrip("-").replace(".", "").lstrip("0")
    if not digits:
        raise InputError(f"the first {selection.decimals} decimals of {name} are all zero")
    yield f"# Decimal expansion of {name}{' (negated)' * text.startswith('-')}\n"
    for index, digit in enumerate(digits, len(digits) - selection.decimals):
        yield f"{index} {digit}\n"
