"""`creditnet params`: what can be set, and to what."""

import shutil
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import options
from .terminal import say

if TYPE_CHECKING:
    from ..agents.core.parameters import Parameter


def params(economy: options.EconomyArgument = options.DEFAULT_ECONOMY) -> None:
    """List an economy's parameters."""
    from ..model import economies, economy_class

    scenario = options.scenario_from(economy)
    groups: dict[str, list[Parameter]] = {}
    values = economy_class(scenario.economy).parameter_class.of(scenario.parameters)
    for each in values.declared().values():
        groups.setdefault(each.group, []).append(each)
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    say(f"Parameters of {scenario.economy}, for --set NAME=VALUE")
    for group, members in groups.items():
        say()
        say(group)
        for each in members:
            for line in _entry(each, getattr(values, each.name), width):
                say(line)
    if others := [name for name in economies() if name != scenario.economy]:
        say()
        for line in _wrapped(f"Other economies: {', '.join(others)}.", width, ""):
            say(line)


def as_typed(value: Any) -> str:
    """A parameter's value as one would write it after --set, to six digits."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def _entry(parameter: "Parameter", value: Any, width: int) -> Iterator[str]:
    symbol = f" ({parameter.symbol})" if parameter.symbol else ""
    default = "" if value == parameter.default else f"  (default {as_typed(parameter.default)})"
    yield f"  {parameter.name}{symbol} = {as_typed(value)}{default}"
    allowed = parameter.allowed[:1].upper() + parameter.allowed[1:]
    timing = "can change mid-run" if parameter.live else "fixed once a run starts"
    for sentence in (parameter.meaning or parameter.label, f"{allowed}; {timing}"):
        yield from _wrapped(f"{sentence.removesuffix('.')}.", width, " " * 6)


def _wrapped(text: str, width: int, indent: str) -> list[str]:
    return textwrap.wrap(
        text,
        width,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
