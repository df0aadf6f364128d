"""The figure that every kind of picture is drawn on, and its bytes."""

from io import BytesIO
from typing import Any

from matplotlib.figure import Figure


def blank(title: str, x_label: str, y_label: str) -> tuple[Figure, Any]:
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    return figure, figure.add_subplot(title=title, xlabel=x_label, ylabel=y_label)


def picture(figure: Figure, file_format: str) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format=file_format, dpi=130)
    return buffer.getvalue()
