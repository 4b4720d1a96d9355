"""The look that every matplotlib figure shares. Nothing here touches pyplot or global settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    pass

# Okabe and Ito's palette, which colour-blind readers can tell apart; its yellow is too faint.
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
PURPLE, ORANGE, SKY = "#CC79A7", "#E69F00", "#56B4E9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000")
# Lines on one chart differ in pattern too, for print and for readers who cannot use the colours.
DASHES: tuple[Any, ...] = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1.2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (9, 2)),
    (0, (2.5, 3)),
)
INK, MUTED, GRID = "#1F2933", "#616E7C", "#E4E7EB"
CRISIS, CRASH = "#FBE6D8", "#F0B08A"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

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


def lone_points(values: ArrayLike) -> dict[str, Any]:
    """Keywords for `plot` that put a dot on each value between two gaps, which no line shows."""
    defined = np.pad(~np.isnan(np.asarray(values, float)), 1)
    alone = defined[1:-1] & ~defined[:-2] & ~defined[2:]
    return {"marker": "o", "markersize": 3, "markevery": alone.tolist()} if alone.any() else {}


def literal(text: str) -> str:
    """A user's text as a label: matplotlib would read what lies between two $ as mathematics."""
    return text.replace("$", r"\$")


def label_text(text: str, most: int) -> str:
    """A user's name as a label on one line, of at most `most` letters."""
    line = "".join(each if each.isprintable() else " " for each in text)
    return literal(line if len(line) <= most else f"{line[: most - 1]}…")
