"""Tables of a page at most, with the paper's columns: q, a, the value, the digits proven."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from mertens.export.meaning import Meaning, meaning_of
from mertens.export.selection import Entry, Selection

_DECIMALS_PER_LINE = 40
_LINES_PER_TABLE = 40
_LONGEST_INTEGER_PART = 4  # A longer one does not share a line with decimals.
_LONGEST_TERM = 200  # A caption shows no more, and the comment above the tables has it all.
_NO_DOTS = r"\phantom{{}\ldots}"  # This is as wide as the dots are after a digit.
_MAY_BREAK = r"\nobreak\hfil\penalty0\hfilneg"  # A line may end here, and is then not stretched.


def as_latex(selections: Sequence[Selection], fragment: bool) -> Iterator[str]:
    """Yield a document, or only its tables."""
    if not fragment:
        yield "\\documentclass{article}\n\\begin{document}\n"
    for number, selection in enumerate(selections):
        yield "\\clearpage\n" * (number > 0)
        yield from _tables(selection)
    if not fragment:
        yield "\\end{document}\n"


def _tables(selection: Selection) -> Iterator[str]:
    if meaning := meaning_of(selection.tables):
        yield f"% {selection.constants[0]}(q,a) is {meaning}.\n"
    is_wide = selection.is_named or selection.tables[-1].q >= 1000
    size = "\\small\\setlength{\\tabcolsep}{4pt}\n" * is_wide
    for name in selection.constants:
        symbol = "\\textrm{" + name.replace("_", "\\_") + "}" if selection.is_named else name
        title = f"${symbol}(q,a)$"
        subject = f"{title}, {_typeset(meaning)}" if meaning else title
        values = map(_lines, replace(selection, constants=[name]).entries())
        for number, page in enumerate(_pages(values)):
            # LaTeX can hold only a few tables that are waiting for a page.
            yield "\\clearpage\n" * (number > 0)
            yield f"\\begin{{table}}[htp]\n\\centering\n{size}\\begin{{tabular}}{{|c|c|r|c|}}\n"
            yield f"\\hline\n$q$ & $a$ & \\multicolumn{{1}}{{c|}}{{{title}}} & digits \\\\\n"
            yield from ("\\hline\n", *page, "\\hline\n\\end{tabular}\n")
            is_marked = any("\\approx" in line for line in page)
            mark = " A value marked $\\approx$ may lie on either side of its decimal." * is_marked
            yield f"\\caption{{{subject}, truncated to {selection.decimals} decimals.{mark}}}\n"
            yield "\\end{table}\n"


def _typeset(meaning: Meaning) -> str:
    """Return a definition for a caption, with its term letter for letter in typewriter type."""
    opening, term, closing = meaning.shortened(_LONGEST_TERM)
    pieces = (rf"\protect\detokenize{{{piece}}}" for piece in re.findall(".{1,30}", term))
    primes = re.sub(r"p >= (\d+)", r"$p \\geq \1$", closing)
    primes = primes.replace("p = a mod q", r"$p \equiv a \bmod q$")
    return rf"{opening}{_MAY_BREAK}\ \texttt{{{_MAY_BREAK.join(pieces)}}}{_MAY_BREAK}\ {primes}"


def _pages(values: Iterable[list[str]]) -> Iterator[list[str]]:
    """Yield the lines of each page. A value is split only if it is longer than a page."""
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
    """Return the rows of one value. A long value goes on under its own decimals.

    All cells end equally far from the point.
    """
    integer_part, decimals = entry.texts[0].split(".")
    step = min(len(decimals), _DECIMALS_PER_LINE)
    parts = [decimals[start : start + step] for start in range(0, len(decimals), step)]
    padding = f"\\phantom{{${'0' * (step - len(parts[-1]))}$}}" * (len(parts[-1]) < step)
    if len(integer_part) <= _LONGEST_INTEGER_PART:
        parts[0] = f"{integer_part}.{parts[0]}"
    else:
        ends = range(len(integer_part), 0, -_DECIMALS_PER_LINE)
        above = [integer_part[max(0, end - _DECIMALS_PER_LINE) : end] for end in reversed(ends)]
        parts = [*above, f".{parts[0]}", *parts[1:]]
    if entry.within:
        parts[0] = f"{{\\approx}}\\,{{{parts[0]}}}"
    cells = [f"${part}{_NO_DOTS}$" for part in parts[:-1]]
    cells.append(f"${parts[-1]}" + (_NO_DOTS if entry.within else "\\ldots") + f"${padding}")
    first = f"{entry.table.q} & {entry.a} & {cells[0]} & {entry.table.digits} \\\\\n"
    return [first, *(f" & & {cell} & \\\\\n" for cell in cells[1:])]
