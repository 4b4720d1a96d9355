"""The Share dialog: a link, downloads, and a place to drop a scenario or a saved run."""

from collections.abc import Callable, Iterator
from typing import Any

import solara

from ...support.errors import InputError
from ..frames.run_notes import hand_edit, rescaling
from ..frames.status import BRANCH_NAMES
from ..server.limits import MAX_UPLOAD_BYTES
from ..sharing.downloads import NETWORK, Downloads, Files, figure_names
from ..sharing.links import link_to
from ..sharing.opening import open_file
from ..your_data.drop_zone import Drop
from ..your_data.forms import Slot
from .control_state import ControlState
from .elements import Button, Dialog, field, html

TABLES = {"CSV": ".csv", "Excel": ".xlsx"}
PICTURES = {"PNG": ".png", "SVG": ".svg"}
RUN = Slot(
    "run",
    "Open a run",
    f"Drop a scenario (.toml) or a saved run (.npz), up to {MAX_UPLOAD_BYTES // 10**6} MB",
    "",
)


@solara.component_vue("link.vue", vuetify=False)
def _Link(fragment: str, problem: str) -> None: ...


@solara.component
def Share(state: ControlState) -> Any:
    """The run is paused while the dialog is open, so all that it gives is of one period."""
    is_open, set_open = solara.use_state(False)

    def pause() -> None:
        state.session.start()
        state.session.set_playing(False)
        set_open(True)

    hint = "Copy a link, download, or open a file"
    return html(
        ".cn-share",
        Button("Share", state.does("share", pause), "share-variant", hint=hint),
        is_open and _ShareDialog(state, lambda: set_open(False)),
    )


@solara.component
def _ShareDialog(state: ControlState, close: Callable[[], None]) -> Any:
    session, display = state.session, state.stage.display
    figure, choose_figure = solara.use_state(NETWORK)
    side, choose_side = solara.use_state(BRANCH_NAMES[-1])
    files = Downloads(display, BRANCH_NAMES.index(side) if state.forked else -1)

    def download(make: Callable[..., Files], *arguments: str) -> None:
        for name, content in make(*arguments).items():
            state.stage.download(name, content)

    def button(text: str, what: str, make: Callable[..., Files], *arguments: str) -> Any:
        act = state.does("share", download, make, *arguments)
        return Button(text, act, "download", label_for_readers=f"Download {what} as {text}")

    def buttons(formats: dict[str, str], what: str, *recipe: Any) -> list[Any]:
        return [button(text, what, *recipe, suffix) for text, suffix in formats.items()]

    def upload(file: Any) -> None:
        open_file(session, file.name, file.content)
        close()

    def row(caption: Any, *controls: Any) -> Any:
        return html(".cn-download", html("span", caption), *controls)

    figures = [(name, name) for name in figure_names(display)]
    sides = [(name, name) for name in BRANCH_NAMES]
    downloads = html(
        ".cn-block",
        html(
            ".cn-download",
            html("h3", "Download"),
            state.forked and field("Branch", side, choose_side, sides),
        ),
        row("Series, a row per period", *buttons(TABLES, "series", files.series)),
        row("Agents, a row each", *buttons(TABLES, "agents", files.agents)),
        row("Network, for networkx or Gephi", button("GraphML", "network", files.graphml)),
        row(
            field("Figure", figure, choose_figure, figures),
            *buttons(PICTURES, "figure", files.figure, figure),
        ),
        row("Scenario, to run it again", button("TOML", "scenario", files.scenario)),
        row("Saved run, to go on from here", button("NPZ", "saved run", files.saved_run)),
        html(
            "p.cn-note", "Every file records its scenario; a CSV comes with a second file for it."
        ),
        *(html("p.cn-notice", note) for note in _cautions(state, files.branch)),
    )
    opening = html(
        ".cn-block",
        Drop(RUN, "", state.does("share", upload)),
        bool(state.error("share")) and html("p.cn-error", state.error("share"), role="alert"),
    )
    return Dialog(
        title=f"Share period {session.period:,}",
        children=[_link(state), downloads, opening],
        event_closed=lambda _: close(),
    )


def _cautions(state: ControlState, branch: int) -> Iterator[str]:
    session = state.session
    if session.starting_network:
        yield "The link and every file, figures too, hold your network's three tables."
        yield rescaling(session) or ""
    if edited := hand_edit(session.branches[branch]):
        yield edited
    if history := session.saved_history:
        yield history.in_words(session.branches[branch].history_until)


def _link(state: ControlState) -> Any:
    try:
        scenarios = [branch.scenario() for branch in state.session.branches]
        return _Link(fragment=link_to(scenarios), problem="")
    except InputError as error:
        return _Link(fragment="", problem=str(error))
