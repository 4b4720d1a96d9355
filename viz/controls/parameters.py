"""A control for every parameter, made from the economy's own declarations."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import solara

from ...agents.core.parameters import Parameter, stored_values
from ..server.limits import caps
from ..state.session import SPEEDS
from .control_state import ControlState
from .elements import Button, field, html
from .own_network import OwnNetwork


@solara.component_vue("parameter.vue", vuetify=False)
def _Control(
    spec: dict[str, Any], value: Any, error: str, event_change: Callable[..., None]
) -> None: ...


@solara.component
def ParameterControl(
    spec: Parameter,
    value: Any,
    error: str,
    change: Callable[..., None],
    settled: bool = False,
    steered: bool = False,
) -> Any:
    """A slider with a box for the exact value, a menu or a switch. If `settled`, only a note."""
    described = {
        **{name: getattr(spec, name) for name in ("name", "label", "symbol", "live", "default")},
        "meaning": spec.meaning.removesuffix("."),
        "kind": "choice" if spec.choices else "switch" if spec.kind is bool else "number",
        "settled": settled,
        "steered": steered,
        "choices": list(spec.choices),
        "slider": spec.slider and asdict(spec.slider),
    }
    return _Control(
        spec=described, value=value, error=error, event_change=partial(change, spec.name)
    )


@solara.component
def ParameterPanel(state: ControlState) -> Any:
    """The first group is open, and the others fold out."""

    def change(name: str, value: Any) -> None:
        state.does(name, state.session.set)({name: value})

    # One handler for the life of the tab, so that a control redraws only when its value changes.
    handler = solara.use_memo(lambda: change, [state.stage])
    values = stored_values(dict(state.params))
    groups: dict[str, list[Any]] = {}
    for name, spec in state.params.declared().items():
        settled, steered = name in state.session.settled, name in state.steered
        control = ParameterControl(spec, values[name], state.error(name), handler, settled, steered)
        groups.setdefault(spec.group, []).append(control.key(f"{state.economy.__name__} {name}"))
    folds = [
        html("details.cn-group", html("summary", group), *controls, open=at == 0).key(
            f"{state.economy.__name__} group {group}"
        )
        for at, (group, controls) in enumerate(groups.items())
    ]
    where = "in the what-if, " if state.forked else ""
    return html(
        ".cn-scroll",
        OwnNetwork(state).key("own network"),
        *folds,
        html(
            ".cn-block",
            html(
                "p.cn-note",
                f"A change acts {where}from the next period, and leaves a mark on the charts.",
            ),
            field(
                "Open at period",
                state.opening,
                state.does("opening", state.session.set_opening),
                hint="Where the run stands after a reset. Restarts the run.",
                error=state.error("opening"),
            ),
            html("p.cn-note", caps(SPEEDS[-1])),
            html("p.cn-note", state.economy.citation),
        ),
    )


@solara.component
def PapersValues(state: ControlState) -> Any:
    restore = state.does("", state.session.restore_defaults)
    changed = [
        n for n, value in state.session.defaults.items() if value != getattr(state.params, n)
    ]
    restarts = any(not state.params.declared()[name].live for name in changed)
    label = "Back to the paper's values"
    return Button(label, restore, "undo", hint="Restarts the run" if restarts else "")
