"""The form for an experiment, and the widget that shows its findings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, cast

import anywidget
import solara
import traitlets

from ..controls.control_state import ControlState
from ..controls.elements import Button, field, html
from ..controls.many_seeds import progress_bar
from ..frames.packing import pack
from ..script_bundle import bundle
from ..server.background_jobs import BackgroundJob, use_job
from ..server.limits import MAX_JOB_WORK
from .figures import figure_file
from .findings import findings
from .page_sweep import MAX_RUNS, MAX_VALUES, PageSweep, record, suggested_values


class Board(anywidget.AnyWidget):
    """Gets the findings whole, so that choosing a series or dragging the alarm needs no server."""

    _esm = bundle("board.js")
    content = traitlets.Dict().tag(sync=True)
    numbers = traitlets.Bytes().tag(sync=True)
    opened = traitlets.Dict().tag(sync=True)
    """The run last clicked."""
    wanted = traitlets.Dict().tag(sync=True)
    """The chart last asked for as a file."""


@solara.component
def Experiments(state: ControlState, hidden: bool, show_live: Callable[[], None]) -> Any:
    """Key it by economy and network: a change then cancels the job and clears the form."""
    declared = {n: s for n, s in state.params.declared().items() if n not in state.session.settled}
    name, set_name = solara.use_state(next(iter(declared)))
    typed, set_typed = solara.use_state(
        {"runs": "30", "periods": str(state.economy.default_periods)}
    )
    values = typed.get(f"values of {name}", suggested_values(declared[name]))
    job, set_job = solara.use_state(cast("BackgroundJob | None", None))
    progress = use_job(job)
    kept: Any = solara.use_ref((None, {}, {}, b""))  # the last findings outlive a cancelled job
    sweep, found, content, numbers = kept.current = progress.result or kept.current

    def start() -> None:
        base = replace(state.session.edited.start, parameters=dict(state.params))
        new = PageSweep.of(base, name, values, typed["runs"], typed["periods"])
        run = partial(record, since=new.counted.since)
        set_job(BackgroundJob(run, new.scenarios, partial(_finish, new)))

    def open_run(clicked: dict[str, Any]) -> None:
        state.does("", state.session.open)(sweep.scenarios[clicked["run"]])
        show_live()

    def download(wanted: dict[str, Any]) -> None:
        state.stage.download(*figure_file(sweep, found, wanted))

    def entry(label: str, key: str, value: str) -> Any:
        return field(label, value, lambda text: set_typed(lambda old: {**old, key: text}))

    problem = state.error("experiment") or progress.error
    run = Button("Run experiment", state.does("experiment", start), "flask", "cn-primary")
    form = html(
        ".cn-block.cn-form",
        html("h3", "One parameter, many seeds"),
        field(
            "Parameter", name, set_name, [(n, f"{s.label} {s.symbol}") for n, s in declared.items()]
        ),
        html("p.cn-note", declared[name].meaning),
        entry("Values", f"values of {name}", values),
        entry("Runs for each value", "runs", typed["runs"]),
        entry("Periods", "periods", typed["periods"]),
        *(progress_bar(progress, "runs", lambda: set_job(None)) if progress.running else [run]),
        bool(problem) and html("p.cn-error", problem, role="alert"),
        html("p.cn-note", "The other parameters and the seed are those of the live view."),
        state.starting_network
        and html(
            "p.cn-notice",
            "Every run starts from your network, and amounts are in model units. The statistics "
            "count from period 1. Your network is soon forgotten, so keep the runs short.",
        ),
        html(
            "p.cn-note",
            f"At most {MAX_VALUES} values, {MAX_RUNS} runs of each, and {MAX_JOB_WORK // 10**6} "
            "million agents × periods × runs. For more, use creditnet batch.",
        ),
    )
    events = {"on_opened": open_run, "on_wanted": state.does("experiment", download)}
    board = Board.element(content=content, numbers=numbers, **events)  # pyright: ignore[reportAttributeAccessIssue]
    sidebar = html("aside.cn-sidebar", html(".cn-scroll", form))
    return html(".cn-body.cn-experiments", sidebar, html(".cn-stage-holder", board), hidden=hidden)


def _finish(
    sweep: PageSweep, outcomes: list[Any]
) -> tuple[PageSweep, dict[str, Any], dict[str, Any], bytes]:
    found = findings(sweep, outcomes)
    return sweep, found, *pack(found)
