"""The work behind the page, done in a worker: a result as text, pictures and files to download."""

import re
import time
import warnings
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...own_data import DataResult
from ...own_data.results import cell_text, ranked, result_bytes
from ...support import figure_style as style
from ...support.errors import InputError
from ...support.figure_files import figure_bytes
from ...support.table_reader import Source
from ..server.limits import MAX_STRESS_SECONDS
from .forms import FIRMS, FORMS, STRESS

SHOWN_ROWS = 200
WORKBOOK_ROWS = 20_000
# The figures' colours, and those of static/base.css that take their place in the dark.
_DARK = {
    "#ffffff": "#161d27",
    "#000000": "#e7edf5",
    style.INK.lower(): "#e7edf5",
    style.MUTED.lower(): "#9aa8ba",
    style.GRID.lower(): "#263140",
    style.BLUE.lower(): "#56b4e9",
    style.VERMILION.lower(): "#f29b4b",
    style.GREEN.lower(): "#35cfa0",
}


@dataclass(frozen=True)
class Request:
    """A form's name, with its files and what was typed."""

    form: str
    files: Mapping[str, Source]
    typed: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Report:
    """`content` is for report.vue, and `downloads` are by suffix; or else there is a `problem`."""

    content: dict[str, Any] = field(default_factory=dict)
    downloads: dict[str, bytes] = field(default_factory=dict)
    problem: str = ""


def answer(request: Request) -> Report:
    """Run the command's function. A refusal is an answer too."""
    form = FORMS[request.form]
    try:
        failing = {STRESS.name: "banks", FIRMS.name: "banks and firms"}.get(form.name)
        patience = {"progress": _patience(failing)} if failing else {}
        result = form.function(**request.files, **form.arguments(request.typed), **patience)
    except InputError as error:
        return Report(problem=str(error))
    suffixes = [".csv", *([".xlsx"] if len(result.table) <= WORKBOOK_ROWS else []), ".json"]
    downloads = {suffix: result_bytes(result, suffix) for suffix in suffixes}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser has fonts that matplotlib lacks
        figure = result.plot()
        downloads[".png"] = figure_bytes(figure)
        return Report(_content(result) | _pictures(figure), downloads)


def _patience(failing: str = "banks") -> Callable[[int, int], None]:
    """Gives up on failing each bank in turn once it is plain that it will take too long."""
    first: list[tuple[float, int]] = []  # timed from the first batch, which may include compiling

    def check(done: int, total: int) -> None:
        if not first:
            first.append((time.process_time(), done))
            return
        spent, since = time.process_time() - first[0][0], done - first[0][1]
        if spent > MAX_STRESS_SECONDS / 30 and spent * total / since > MAX_STRESS_SECONDS:
            raise InputError(
                f"Failing each of {total:,} {failing} would take more than the page's "
                f"{MAX_STRESS_SECONDS} seconds. Name a shock, or use creditnet stress."
            )

    return check


def _content(result: DataResult) -> dict[str, Any]:
    rows = ranked(result).head(SHOWN_ROWS)
    left = len(result.table) - len(rows)
    return {
        "title": result.title,
        "summary": list(result.summary.items()),
        "notices": list(result.notices),
        "columns": [str(name) for name in rows.columns],
        "rows": [list(map(cell_text, row)) for row in rows.itertuples(index=False, name=None)],
        "more": f"and {left:,} more in the download" if left else "",
    }


def _pictures(figure: Any) -> dict[str, str]:
    """The figure for each theme, as an image: nothing in an image can act as part of the page."""
    from matplotlib import rc_context

    figure.suptitle("")  # the page has the title already
    figure.set_figheight(min(figure.get_figheight(), 0.38 * figure.get_figwidth()))
    with rc_context({"svg.fonttype": "none"}):
        light = figure_bytes(figure, ".svg").decode()
    dark = re.sub(r"(?<=: )#[0-9a-f]{6}", lambda found: _DARK.get(found[0], found[0]), light)
    return {
        theme: f"data:image/svg+xml;base64,{b64encode(text.encode()).decode()}"
        for theme, text in (("light", light), ("dark", dark))
    }
