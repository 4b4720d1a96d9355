"""Starting the economy from a user's own banks, firms and loans."""

from collections.abc import Callable
from typing import Any, cast

import solara

from ...model.core.starting_network import StartingNetwork
from ...own_data import sample_path
from ...support.table_reader import Upload
from ..server.limits import MAX_STARTING_LOANS, MAX_TABLE_BYTES, largest_size
from ..sharing.opening import open_network
from ..state.session import takes_network
from ..your_data.drop_zone import Drop
from ..your_data.forms import Slot
from .control_state import ControlState
from .elements import Button, Dialog, field, html

TABLES = (
    Slot("loans", "Loans", "bank, firm, amount", "loans"),
    Slot("firms", "Firms", "id, equity", "firms"),
    Slot("banks", "Banks", "id, equity", "banks"),
)
DECIMAL_MARKS = (("", "Detect"), ("point", "Point"), ("comma", "Comma"))

Tables = dict[str, Upload]


@solara.component
def OwnNetwork(state: ControlState) -> Any:
    """The files outlive the dialog, so that one of them can be mended and dropped again."""
    is_open, set_open = solara.use_state(False)
    files, set_files = solara.use_state(cast("Tables", {}))
    decimal, set_decimal = solara.use_state("")
    read: Any = solara.use_ref((None, []))  # the last network read, and the reader's notices
    network = state.starting_network

    def start(tables: Tables) -> None:
        notices = open_network(state.session, **tables, decimal=decimal or None)
        read.current = state.session.starting_network, notices
        set_open(False)

    def take(name: str, upload: Upload | None) -> None:
        set_files(lambda old: {key: each for key, each in (old | {name: upload}).items() if each})

    if not takes_network(state.economy):
        return html("div")
    # Going through `does` clears the last refusal, which was about other files.
    show = state.does("network", set_open, True)
    drops = [
        Drop(
            slot,
            files[slot.name].name if slot.name in files else "",
            state.does("network", take, slot.name),
        )
        for slot in TABLES
    ]
    dialog = is_open and Dialog(
        title="Start from your own network",
        children=[
            html(".cn-block", _invitation(), *drops),
            html(
                ".cn-block",
                field("Decimal mark", decimal, set_decimal, DECIMAL_MARKS),
                *_starters(state, start, files),
            ),
            html(".cn-block", html("p.cn-note", _limits(state))),
        ],
        event_closed=lambda _: set_open(False),
    )
    if network is None:
        shown = [Button("Start from your own network…", show, "upload")]
    else:
        notices = read.current[1] if read.current[0] is network else []
        shown = _in_use(state, network, notices, show)
    return html(".cn-own-network", html(".cn-block", *shown), dialog)


def _in_use(
    state: ControlState, network: StartingNetwork, notices: list[str], show: Callable[[], None]
) -> list[Any]:
    sizes = {"Firms": network.firms, "banks": network.banks, "loans": network.amounts}
    back = state.does("", state.session.start_from, None)
    return [
        html(
            ".cn-done",
            html("span", html("h3", "Your network")),
            Button("Change…", show, "", "cn-quiet"),
        ),
        html("p.cn-note", ", ".join(f"{name}: {len(each):,}" for name, each in sizes.items())),
        *(html("p.cn-notice", notice) for notice in notices),
        Button("Back to the published start", back, "undo", hint="Restarts the run"),
    ]


def _invitation() -> Any:
    return html(
        "p",
        "Drop each table in its box, or click the box to choose it. Use one unit of money in all "
        "three. The run then starts again from your tables, and follows the paper's rules.",
    )


def _starters(state: ControlState, start: Callable[[Tables], None], files: Tables) -> list[Any]:
    own = state.does("network", start, files)
    sample = state.does("network", lambda: start(sample_tables()))
    return [
        html(
            ".cn-pair",
            Button(
                "Start from these tables", own, "", "cn-primary", disabled=len(files) < len(TABLES)
            ),
            Button("Try a made-up network", sample, "table-large"),
        ),
        bool(state.error("network")) and html("p.cn-error", state.error("network"), role="alert"),
    ]


def _limits(state: ControlState) -> str:
    declared = state.params.declared()
    firms, banks = (largest_size(declared[name]) for name in ("n_firms", "n_banks"))
    sizes = f"{firms:,} firms, {banks:,} banks and " if firms and banks else ""
    return (
        f"CSV, TSV, Excel, Parquet or Stata, up to {MAX_TABLE_BYTES // 10**6} MB each, with at "
        f"most {sizes}{MAX_STARTING_LOANS:,} loans. They go to this server only, and are not "
        "stored."
    )


def sample_tables() -> Tables:
    """The made-up network."""
    paths = {slot.name: sample_path(slot.sample) for slot in TABLES}
    return {name: Upload(f"sample {path.name}", path.read_bytes()) for name, path in paths.items()}
