"""Forks, shocks, and the list of all that was done by hand."""

from typing import Any

import solara

from ...agents.core.agent import noun_for
from ...model import CutEquity, FailLargest
from ...support.errors import InputError, shown
from .control_state import ControlState
from .elements import Button, field, html
from .many_seeds import ManySeeds

LISTED = 30


@solara.component
def WhatIfPanel(state: ControlState) -> Any:
    return html(".cn-scroll", _fork(state), ManySeeds(state), Shocks(state), _done(state))


def _fork(state: ControlState) -> Any:
    if not state.forked:
        text = (
            "Rewind to before a crisis, press Fork and change one thing. Both futures then run "
            "side by side and meet the same shocks."
        )
        return html(".cn-block", html("h3", "Two futures"), html("p.cn-note", text))
    return html(
        ".cn-block",
        html("h3", "Two futures"),
        html("p.cn-note", "Sliders and shocks now act on the what-if alone. To end the fork:"),
        html(
            ".cn-pair",
            Button("Keep original", state.does("", state.session.keep, 0)),
            Button("Keep what-if", state.does("", state.session.keep, 1)),
        ),
    )


@solara.component
def Shocks(state: ControlState) -> Any:
    """Aimed at the kinds of agent on the network, lenders first."""
    fallible = [each.kind for each in state.economy.stock_classes if each.can_fail]
    kinds = [each for each in state.economy.view.nodes or fallible if each in fallible][::-1]
    chosen, choose = solara.use_state("")
    percent, set_percent = solara.use_state("30")
    if not kinds:
        return html("div")
    kind = chosen if chosen in kinds else kinds[0]
    shock = state.session.shock
    return html(
        ".cn-block",
        html("h3", "Shocks"),
        field("Sector", kind, choose, [(each, each) for each in kinds]),
        Button(
            f"Fail the largest {noun_for(kind)}",
            state.does("shock", shock, FailLargest(kind)),
            "flash",
        ),
        html(
            ".cn-pair",
            Button("Cut all equity by", state.does("shock", lambda: shock(_cut(kind, percent)))),
            field("Percent of equity lost", percent, set_percent, caption=""),
            "%",
        ),
        bool(state.error("shock")) and html("p.cn-error", state.error("shock"), role="alert"),
        html("p.cn-note", "To fail any other agent, click it on the network."),
    )


def _cut(kind: str, percent: str) -> CutEquity:
    try:
        return CutEquity(kind, float(percent.strip().removesuffix("%")) / 100)
    except ValueError:
        raise InputError(
            f"The cut must be above 0 and at most 100 percent, not {shown(percent)}."
        ) from None


def _done(state: ControlState) -> Any:
    interventions = state.interventions[-1] if state.interventions else ()
    lines = [
        html(
            ".cn-done",
            html("b", str(each.period)),
            html("span", words),
            Button(
                f"Undo {each} in period {each.period}",
                state.does("undo", state.session.remove_intervention, each),
                "close",
                "cn-close",
                hint="Go on as if this had never been done",
                icon_only=True,
            ),
        )
        for each, words in zip(interventions[-LISTED:], state.described[-LISTED:], strict=True)
    ]
    return html(
        ".cn-block",
        html("h3", "Done to the what-if" if state.forked else "Done to this run"),
        *(lines or [html("p.cn-note", "Nothing yet.")]),
        bool(state.error("undo")) and html("p.cn-error", state.error("undo"), role="alert"),
    )


@solara.component
def ScenarioDownload(state: ControlState) -> Any:
    def download() -> None:
        scenario = state.session.edited.scenario()
        state.stage.download(f"{scenario.economy}.toml", scenario.to_toml().encode())

    hint = "This run as a file, from which creditnet run gives the same table"
    return Button("Download scenario", state.does("", download), "download", hint=hint)
