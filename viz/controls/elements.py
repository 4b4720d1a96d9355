"""Plain HTML controls for Solara. Their children are shown as text, never read as markup."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import ipyvue
import solara
from reacton.core import ComponentWidget
from reacton.ipyvue import use_event


@cache
def _component(tag: str) -> Any:
    """A class per tag, or a widget would be reused for another tag, which ipyvue never redraws."""
    return ComponentWidget(type(f"Html_{tag}", (ipyvue.Html,), {}))


def html(tag: str, *children: Any, **attributes: Any) -> Any:
    """An element such as "div.cn-card". Children that are None or False are left out."""
    name, *classes = tag.split(".")
    return _component(name)(
        tag=name or "div",
        class_=" ".join(classes),
        attributes={key.replace("_", "-"): value for key, value in attributes.items()},
        children=[child for child in children if child is not None and child is not False],
    )


@solara.component
def Button(
    label: str,
    on_click: Callable[[], object],
    icon: str = "",
    style: str = "",
    hint: str = "",
    disabled: bool = False,
    pressed: bool | None = None,
    icon_only: bool = False,
    label_for_readers: str = "",
    shortcut: str = "",
) -> Any:
    """`style` is a CSS class, and `icon` the name of a Material Design icon."""
    button = html(
        f"button.{style}",
        html(f"i.mdi.mdi-{icon}", aria_hidden="true") if icon else None,
        None if icon_only else label,
        title=hint or None,
        disabled=disabled,
        aria_label=label_for_readers or (label if icon_only else None),
        aria_keyshortcuts=shortcut or None,
        aria_pressed=None if pressed is None else str(pressed).lower(),
    )
    use_event(button, "click", lambda *_: on_click())
    return button


@solara.component
def segments(label: str, names: Sequence[str], current: str, choose: Callable[[str], Any]) -> Any:
    """A row of buttons, of which one is pressed."""
    buttons = [
        Button(name, lambda name=name: choose(name), pressed=name == current) for name in names
    ]
    return html(".cn-segments", *buttons, role="group", aria_label=label)


@solara.component_vue("field.vue", vuetify=False)
def _Field(
    label: str,
    value: Any,
    event_change: Callable[[str], object],
    options: Any = None,
    caption: str = "",
    hint: str = "",
    error: str = "",
    placeholder: str = "",
) -> None: ...


def field(
    label: str,
    value: Any,
    on_change: Callable[[str], object],
    options: Sequence[tuple[Any, str]] | None = None,
    caption: str | None = None,
    hint: str = "",
    error: str = "",
    placeholder: str = "",
) -> Any:
    """A text box, or with `options` (value, text) a menu. `on_change` gets text either way."""
    return _Field(
        label=label,
        value=str(value),  # JavaScript would round a long seed
        event_change=on_change,
        options=options and [[str(each), text] for each, text in options],
        caption=label if caption is None else caption,
        hint=hint,
        error=error,
        placeholder=placeholder,
    )


@solara.component_vue("dialog.vue", vuetify=False)
def Dialog(title: str, children: list[Any], event_closed: Callable[[Any], object]) -> None:
    """It is open for as long as it is on the page."""


@solara.component_vue("theme.vue", vuetify=False)
def ThemeButton() -> None:
    """The theme is the browser's business alone, and is remembered there."""


@solara.component_vue("presenting.vue", vuetify=False)
def PresentationButton() -> None:
    """Large type, which also is the browser's business alone."""
