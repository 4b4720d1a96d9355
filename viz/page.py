"""The page: a toolbar, a sidebar of controls, and the stage."""

from dataclasses import replace
from typing import Any

import solara

from ..model import Scenario
from .controls.control_state import ControlState
from .controls.elements import Button, PresentationButton, ThemeButton, html, segments
from .controls.parameters import PapersValues, ParameterPanel
from .controls.share import Share
from .controls.toolbar import EconomyPicker, PlayButton, transport
from .controls.what_if import ScenarioDownload, WhatIfPanel
from .lessons.panel import AboutPanel, Lessons
from .script_bundle import styles
from .stage_widget import Stage
from .state.session import FIRST_SCENARIO, Session
from .sweeps.page import Experiments
from .your_data.page import YourData

LIVE, EXPERIMENTS, YOUR_DATA = PAGES = ("Live", "Experiments", "Your data")
PARAMETERS, WHAT_IF, LESSONS, ABOUT = PANELS = ("Parameters", "What if", "Lessons", "About")


@solara.component
def Page(scenario: Scenario = FIRST_SCENARIO) -> Any:
    """The dashboard. Every tab that shows it gets an economy of its own."""
    stage = solara.use_memo(lambda: Stage(Session(scenario)), [])
    state, set_desk = solara.use_state(ControlState.of(stage))
    # Whether it plays is kept out of the state, so that Play and Pause need not redraw the page.
    playing = solara.use_reactive(False)
    play_button = solara.use_memo(lambda: PlayButton(stage), [])
    panel, set_panel = solara.use_state(PARAMETERS)
    page, set_page = solara.use_state(LIVE)
    # Most tabs never leave the live view, and need not pay for the other pages' widgets.
    visited = solara.use_memo(set, [])
    visited.add(page)

    def refresh() -> None:
        play_button.refresh()
        set_desk(replace(ControlState.of(stage), playing=False))
        playing.set(stage.session.playing)

    def connect() -> Any:
        stage.on_change = refresh
        return stage.close

    solara.use_effect(connect, [])
    toolbar = html(
        "header.cn-toolbar",
        html("h1", "credit", html("span", "net")),
        html(".cn-economy", EconomyPicker(state), hidden=page == YOUR_DATA),
        html(
            ".cn-transport",
            play_button,
            *transport(state),
            _fork_button(state),
            Share(state),
            hidden=page != LIVE,
        ),
        html(".cn-spacer"),
        segments("Page", PAGES, page, set_page),
        PresentationButton(),
        ThemeButton(),
    )
    sidebar = html(
        "aside.cn-sidebar",
        segments("Controls", PANELS, panel, set_panel),
        # Both stay alive, so that folds keep their state and a background job goes on.
        html(".cn-panel", ParameterPanel(state), hidden=panel != PARAMETERS),
        html(".cn-panel", WhatIfPanel(state), hidden=panel != WHAT_IF),
        Lessons(state, panel != LESSONS, playing),
        html(".cn-panel", panel == ABOUT and AboutPanel(state), hidden=panel != ABOUT),
        panel in (PARAMETERS, WHAT_IF)
        and html("footer", PapersValues(state) if panel == PARAMETERS else ScenarioDownload(state)),
    )
    experiments = Experiments(state, page != EXPERIMENTS, lambda: set_page(LIVE))
    subject = id(state.economy), id(state.starting_network)
    return html(
        ".cn-page",
        solara.Style(styles()),
        solara.Title("creditnet"),
        toolbar,
        html(".cn-body", sidebar, html(".cn-stage-holder", stage), hidden=page != LIVE),
        EXPERIMENTS in visited and experiments.key(f"experiments {subject}"),
        YOUR_DATA in visited and YourData(page != YOUR_DATA, stage.download).key(YOUR_DATA),
        # In Jupyter a click then gives the page the keys, where R would make the cell a raw one.
        tabindex=-1,
        data_lm_suppress_shortcuts="true",
    )


def _fork_button(state: ControlState) -> Any:
    if state.forked:
        back = state.does("", state.session.keep, 0)
        return Button("End fork", back, "source-merge", hint="Keep the original")
    hint = "Run a second future from this period, on the same shocks"
    return Button("Fork", state.does("", state.session.fork), "source-fork", hint=hint)
