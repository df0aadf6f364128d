"""The figure that every kind of picture is drawn on, and its bytes."""

import textwrap
from collections.abc import Sequence
from io import BytesIO
from typing import Any

from matplotlib.figure import Figure, SubFigure

from mertens.export.meaning import meaning_of
from mertens.store.reading import StoredFile

Panel = Figure | SubFigure

_PANEL_INCHES = 7.5, 5.5
_TITLE_COLUMNS = 64
_LONGEST_TERM = 120


def with_panels(count: int) -> tuple[Figure, Sequence[Panel]]:
    """Return an empty figure and its panels, one under another."""
    width, height = _PANEL_INCHES
    figure = Figure(figsize=(width, height * count), layout="constrained")
    if count == 1:
        return figure, [figure]
    return figure, list(figure.subfigures(count, squeeze=False).flat)


def blank(
    panel: Panel | None, tables: Sequence[StoredFile], title: str, x_label: str, y_label: str
) -> tuple[Panel, Any]:
    """Return the panel, or a new figure, and empty axes on it. A series' title defines it."""
    panel = panel or with_panels(1)[0]
    if meaning := meaning_of(tables):
        lines = textwrap.wrap(
            str(meaning.shortened(_LONGEST_TERM)), _TITLE_COLUMNS, break_on_hyphens=False
        )
        title = "\n".join([title, *lines])
    return panel, panel.add_subplot(title=title, xlabel=x_label, ylabel=y_label)


def picture(figure: Figure, file_format: str) -> bytes:
    """Return the figure as the content of a PNG, SVG or PDF file."""
    buffer = BytesIO()
    figure.savefig(buffer, format=file_format, dpi=130)
    return buffer.getvalue()
