"""Reads a YAML file as a tree of text that remembers its line numbers.

Nothing is converted here. YAML's own rules would read 3:30 as 210, 010 as 8 and yes as 1.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mertens.errors import InputError

MAX_BYTES = 256 * 1024
MAX_DEPTH = 12
MAX_SIZE = 4 * MAX_BYTES
"""This is in characters with all aliases written out, where every value counts for 8 more."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_RANGE_WITH_SPACED_COLON = re.compile(r"(?<![\w.-])([0-9][0-9_]*) *: +(?=[0-9])")


class LineError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | tuple[tuple[Node, Node], ...]"
    """This is a text, a list, or a mapping's pairs."""
    line: int
    size: int
    is_guessed: bool = False
    """This is set if the text holds bytes that were not UTF-8, so its characters are a guess."""
    in_brackets: str = ""
    """This is the text of a list in square brackets, which shows where it has spaces."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this node's line to an InputError that has none."""
        try:
            yield
        except LineError:
            raise
        except InputError as error:
            raise LineError(self.line, str(error)) from None


def read_document(path: Path) -> Node:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the config {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: a config may have at most {MAX_BYTES // 1024} KiB")
    lines, guessed_lines = _decode(data)
    text = "\n".join(_tidy(line, number) for number, line in enumerate(lines, 1))
    try:
        return _Builder(text, guessed_lines).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        start = error.context_mark
        context = f" ({error.context} from line {start.line + 1})" if start else ""
        cause = f"this is not valid YAML: {error.problem}{context}"
        raise LineError(mark.line + 1 if mark else 1, cause) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise LineError(line, "this is not text: it holds a control character") from None
    except LineError:
        raise
    except (ValueError, OverflowError):  # PyYAML's answer to an escape such as "\UFFFFFFFF"
        raise LineError(1, "a quoted value holds an escape that is no character") from None


def _decode(data: bytes) -> tuple[list[str], set[int]]:
    """Return the lines, and the numbers of those that had to be read in a Windows code page."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise LineError(1, f"the file begins like {encoding.upper()} text but is not") from None
    lines, guessed = [], set()
    for number, line in enumerate(data.removesuffix(b"\x1a").splitlines(), 1):
        try:
            lines.append(line.decode().lstrip("\N{BYTE ORDER MARK}"))
        except UnicodeError:
            lines.append(line.decode("cp1252", errors="replace"))
            guessed.add(number)
    return lines, guessed


def _tidy(line: str, number: int) -> str:
    """Return the line without the white space that YAML rejects and a reader cannot see."""
    content = line.strip()
    if not content or content.startswith("#"):
        return ""
    indentation = line[: len(line) - len(line.lstrip())]
    if "\t" in indentation:
        raise LineError(number, "this line is indented with a tab, and YAML needs spaces")
    content = re.sub(r"\t|(?<=[:-])\xa0|\xa0(?=#)", " ", content)
    if re.match(r"(- +)?q *:", content, re.IGNORECASE):
        content = _RANGE_WITH_SPACED_COLON.sub(r"\1:", content)
    return " " * len(indentation) + content


class _Builder:
    """Builds the tree from the parser's events, so as to stop at a limit before paying its cost."""

    def __init__(self, text: str, guessed_lines: set[int]) -> None:
        self._events = yaml.parse(text, Loader=yaml.SafeLoader)
        self._text = text
        self._guessed_lines = guessed_lines
        self._anchors: dict[str, Node] = {}

    def document(self) -> Node:
        roots = [
            self._node(next(self._events), depth=1)
            for event in self._events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value != ""]
        if not roots:
            raise LineError(1, "the config is empty: it needs `tiers`, each with `digits` and `q`")
        if len(roots) > 1:
            raise LineError(roots[1].line, "a config is one YAML document, and this is a second")
        return roots[0]

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise LineError(line, f"the alias *{event.anchor} has no anchor before it")
            return self._anchors[event.anchor]
        if getattr(event, "tag", None):
            raise LineError(line, "YAML tags, which begin with '!', are not allowed")
        if depth > MAX_DEPTH:
            raise LineError(line, f"the config is nested more than {MAX_DEPTH} deep")
        if isinstance(event, yaml.ScalarEvent):
            is_guessed = line in self._guessed_lines and not event.value.isascii()
            node = Node(event.value, line, 8 + len(event.value), is_guessed)
        else:
            items, size = [], 8
            while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
                items.append(self._node(inner, depth + 1))
                size += items[-1].size
                if size > MAX_SIZE:
                    raise LineError(line, "the config is too large with its aliases written out")
            is_list = isinstance(event, yaml.SequenceStartEvent)
            pairs = tuple(zip(items[::2], items[1::2], strict=False))
            in_brackets = ""
            if is_list and event.flow_style and inner.end_mark:
                in_brackets = self._text[event.start_mark.index : inner.end_mark.index]
            node = Node(items if is_list else pairs, line, size, in_brackets=in_brackets)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node
