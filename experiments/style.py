"""The look that every matplotlib figure shares. Nothing here touches pyplot or global settings.

with styled():
    figure = new_figure(8, 4)
    figure.subplots().plot(x, y)
save_figure(figure, "chart.png")
"""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from os import PathLike
from typing import TYPE_CHECKING, Any

from ..model.files import replacing, suffix_among

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart; its yellow is too faint.
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
PURPLE, ORANGE, SKY = "#CC79A7", "#E69F00", "#56B4E9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000")
INK, MUTED, GRID = "#1F2933", "#616E7C", "#E4E7EB"
CRISIS, CRASH = "#FBE6D8", "#F0B08A"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")

_SETTINGS: dict[Any, Any] = {
    "agg.path.chunksize": 20_000,  # Agg refuses a longer jagged line drawn in one piece
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.7,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.12,
    "figure.titlesize": 14,
    "figure.titleweight": "bold",
    "font.size": 9.5,
    "grid.color": GRID,
    "grid.linewidth": 0.7,
    "image.cmap": SEQUENTIAL,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "text.color": INK,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style within this block."""
    from matplotlib import rc_context
    from matplotlib.rcsetup import cycler

    settings: dict[Any, Any] = {**_SETTINGS, "axes.prop_cycle": cycler(color=PALETTE)}
    with rc_context(settings):
        yield


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure of this size in inches, which lays itself out."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained", facecolor="white")


def literal(text: str) -> str:
    """A user's text as a label: matplotlib would read what lies between two $ as mathematics."""
    return text.replace("$", r"\$")


def label_text(text: str, most: int) -> str:
    """A user's name as a label on one line, of at most `most` letters."""
    line = "".join(each if each.isprintable() else " " for each in text)
    return literal(line if len(line) <= most else f"{line[: most - 1]}…")


def figure_bytes(figure: "Figure", suffix: str = ".png", description: str = "") -> bytes:
    """The content of a .png, .svg or .pdf file, with `description` in its metadata."""
    metadata = {"Subject" if suffix == ".pdf" else "Description": description}
    file = BytesIO()
    with styled():
        figure.savefig(file, format=suffix[1:], dpi=150, metadata=metadata if description else {})
    return file.getvalue()


def save_figure(figure: "Figure", path: str | PathLike[str], description: str = "") -> None:
    """Write a .png, .svg or .pdf atomically, with `description` in its metadata."""
    suffix = suffix_among(path, FIGURE_SUFFIXES)
    with replacing(path) as draft:
        draft.write_bytes(figure_bytes(figure, suffix, description))
