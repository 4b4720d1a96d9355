"""A matplotlib figure as a .png, .svg or .pdf file."""

from io import BytesIO
from os import PathLike
from typing import TYPE_CHECKING

from .safe_writing import replacing, suffix_among

if TYPE_CHECKING:
    from matplotlib.figure import Figure
from .figure_style import styled

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


def figure_bytes(
    figure: "Figure", suffix: str = ".png", description: str = "", dpi: int = 150
) -> bytes:
    """The content of a .png, .svg or .pdf file, with `description` in its metadata."""
    metadata = {"Subject" if suffix == ".pdf" else "Description": description}
    file = BytesIO()
    with styled():
        figure.savefig(file, format=suffix[1:], dpi=dpi, metadata=metadata if description else {})
    return file.getvalue()


def save_figure(figure: "Figure", path: str | PathLike[str], description: str = "") -> None:
    """Write a .png, .svg or .pdf atomically, with `description` in its metadata."""
    suffix = suffix_among(path, FIGURE_SUFFIXES)
    with replacing(path) as draft:
        draft.write_bytes(figure_bytes(figure, suffix, description))
