"""Methods that a user wrote for the economy to call, and that nothing calls."""

import dis
import sys
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import pairwise
from types import CodeType
from typing import Any

import mesa
import numpy as np

from .lending_hooks import HOOKS
from .outside_state import OutsideState
from .rules import code_within, facts_of, function_of, is_rule, is_stock
from .sector import Sector

MESA_STAGES = ("step", "advance")
LIKENESS = 0.85  # one slip in a name of four letters or more

NO_STEP = (
    "A period calls the agents' rules, not their {name}. Override one of those ({rules}), or call "
    'self.sectors["{kind}"].do("{name}") in the step of your model.'
)
NO_HOOK = (
    "No market of {economy} calls {name} on this kind of agent. Override one of its rules "
    "instead, or call the method from a market of your own."
)


def warn_of_unused_methods(model: Any) -> None:
    """Call it after the first period, when markets have shown which hooks they use."""
    suspects = [
        (sector, cls, name, advice)
        for sector in model.sectors.values()
        for cls in sector.blocks
        for name, advice in _suspects(sector, cls)
    ]
    used = _names_used_by_user(model) if suspects else ()
    for sector, cls, name, advice in suspects:
        if name not in used:
            about = f"{cls.__name__}.{name}"
            sector.warn_once(about, f"{about} is never used. {advice}")


def _suspects(sector: Sector[Any], cls: type) -> Iterator[tuple[str, str]]:
    """Members whose names suggest that the economy should use them, and what to do instead."""
    own = {name for base in cls.__mro__[:-1] if not is_stock(base) for name in vars(base)}
    if not own:
        return
    members = facts_of(cls).members
    bases = [base for base in cls.__mro__ if is_stock(base) or base in sector.stock.__mro__]
    inherited = {name: each for base in bases[::-1] for name, each in vars(base).items()}
    for name in sorted(own):
        member = members[name]
        if name in MESA_STAGES and function_of(member):
            rules = ", ".join(
                n for n, each in inherited.items() if is_rule(each) and callable(each)
            )
            yield name, NO_STEP.format(name=name, rules=rules, kind=sector.kind)
        elif name in HOOKS and function_of(member) and name not in sector.hooks_asked:
            yield name, NO_HOOK.format(name=name, economy=type(sector.model).__name__)
        elif name not in inherited and not name.startswith("__"):
            alike = [each for each, stock in inherited.items() if _same_sort(member, stock)]
            for meant in get_close_matches(name.lower(), alike, 1, LIKENESS):
                yield name, f"Did you mean {meant}? If not, give it a name that is less alike."


def _same_sort(own: object, stock: object) -> bool:
    """Whether `own` could be meant to override `stock`."""
    if isinstance(stock, np.ndarray):
        return isinstance(own, np.ndarray | list | tuple)
    can_override = is_rule(stock) or hasattr(stock, "is_stock_hook")
    return can_override and type(own) is type(stock)


def _names_used_by_user(model: Any) -> set[str]:
    """What the user's classes, reporters and running script call, read or name in a string."""
    classes = [type(model), *(cls for sector in model.sectors.values() for cls in sector.blocks)]
    collector = model.datacollector
    roots: list[Any] = [collector.model_reporters, collector.agent_reporters]
    roots.append(collector.agenttype_reporters)
    for base in {base for cls in classes for base in cls.__mro__[:-1] if not is_stock(base)}:
        roots += [function_of(member) for member in vars(base).values()]
    frame: Any = sys._getframe()
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith(("creditnet.", "mesa.")):
        frame = frame.f_back
    used, script = set(), frame.f_globals
    while frame:
        if frame.f_globals is script:
            variables = {**script, **frame.f_locals}
            used.update(_names_used(frame.f_code, variables))
            roots += [variables.get(name) for name in frame.f_code.co_names]
        frame = frame.f_back
    for function in OutsideState(roots).functions:
        used.update(_names_used(function.__code__, function.__globals__))
    return used


def _names_used(outer: CodeType, variables: Mapping[str, Any]) -> Iterator[str]:
    """Strings, and attributes other than those of `super()` or of a model, which has a `step`."""
    for code in code_within(outer):
        for constant in code.co_consts:
            parts = constant if isinstance(constant, tuple | frozenset) else [constant]
            yield from (part for part in parts if isinstance(part, str))
        steps = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
        for owner, step in pairwise(steps):
            if step.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
                continue
            if step.argval == code.co_name and "super" in code.co_names and "CALL" in owner.opname:
                continue
            value = variables.get(owner.argval) if isinstance(owner.argval, str) else None
            kind = value if isinstance(value, type) else type(value)
            if step.argval not in MESA_STAGES or not issubclass(kind, mesa.Model):
                yield step.argval
