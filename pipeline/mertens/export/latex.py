"""Tables of a page at most, with the paper's columns: q, a, the value, the digits proven."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from mertens.export.selection import Entry, Selection

_DECIMALS_PER_LINE = 40
_LINES_PER_TABLE = 40
_LONGEST_WHOLE_PART = 4  # that shares a line with decimals
_NO_DOTS = r"\phantom{{}\ldots}"  # as wide as the dots are after a digit


def as_latex(selection: Selection, fragment: bool) -> Iterator[str]:
    if not fragment:
        yield "\\documentclass{article}\n\\begin{document}\n"
    if meaning := selection.meaning():
        yield f"% {selection.constants[0]}(q,a) is {meaning}.\n"
    is_wide = selection.is_named or selection.tables[-1].q >= 1000
    size = "\\small\\setlength{\\tabcolsep}{4pt}\n" * is_wide
    for name in selection.constants:
        symbol = "\\textrm{" + name.replace("_", "\\_") + "}" if selection.is_named else name
        title = f"${symbol}(q,a)$"
        values = map(_lines, replace(selection, constants=[name]).entries())
        for number, page in enumerate(_pages(values)):
            # LaTeX can hold only a few tables that are waiting for a page.
            yield "\\clearpage\n" * (number > 0)
            yield f"\\begin{{table}}[htp]\n\\centering\n{size}\\begin{{tabular}}{{|c|c|r|c|}}\n"
            yield f"\\hline\n$q$ & $a$ & \\multicolumn{{1}}{{c|}}{{{title}}} & digits \\\\\n"
            yield from ("\\hline\n", *page, "\\hline\n\\end{tabular}\n")
            is_marked = any("\\approx" in line for line in page)
            mark = " A value marked $\\approx$ may lie on either side of its decimal." * is_marked
            yield f"\\caption{{{title}, truncated to {selection.decimals} decimals.{mark}}}\n"
            yield "\\end{table}\n"
    if not fragment:
        yield "\\end{document}\n"


def _pages(values: Iterable[list[str]]) -> Iterator[list[str]]:
    """A value is split only if it is longer than a page."""
    page: list[str] = []
    for lines in values:
        if page and len(page) + len(lines) > _LINES_PER_TABLE:
            yield page
            page = []
        page += lines
        while len(page) > _LINES_PER_TABLE:
            yield page[:_LINES_PER_TABLE]
            page = page[_LINES_PER_TABLE:]
    if page:
        yield page


def _lines(entry: Entry) -> list[str]:
    """A long value goes on under its own decimals. All cells end equally far from the point."""
    whole, decimals = entry.texts[0].split(".")
    step = min(len(decimals), _DECIMALS_PER_LINE)
    parts = [decimals[start : start + step] for start in range(0, len(decimals), step)]
    padding = f"\\phantom{{${'0' * (step - len(parts[-1]))}$}}" * (len(parts[-1]) < step)
    if len(whole) <= _LONGEST_WHOLE_PART:
        parts[0] = f"{whole}.{parts[0]}"
    else:
        ends = range(len(whole), 0, -_DECIMALS_PER_LINE)
        above = [whole[max(0, end - _DECIMALS_PER_LINE) : end] for end in reversed(ends)]
        parts = [*above, f".{parts[0]}", *parts[1:]]
    if entry.within:
        parts[0] = f"{{\\approx}}\\,{{{parts[0]}}}"
    cells = [f"${part}{_NO_DOTS}$" for part in parts[:-1]]
    cells.append(f"${parts[-1]}" + (_NO_DOTS if entry.within else "\\ldots") + f"${padding}")
    first = f"{entry.table.q} & {entry.a} & {cells[0]} & {entry.table.digits} \\\\\n"
    return [first, *(f" & & {cell} & \\\\\n" for cell in cells[1:])]
