"""A shock as the user names it, such as Oak=0.5, turned into each agent's first loss."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..support.errors import InputError, shown
from ..support.table_reader import counted, listed
from ..support.table_reader.user_table import Floats
from . import typed_numbers

EVERYONE = "all"

Shock = str | Iterable[str] | Mapping[Any, float]
Sides = Mapping[str, pd.Index]
"""The ids of each kind of agent. Losses run through the kinds in this order."""


def first_losses(shock: Shock, sides: Sides) -> Floats:
    """An agent's own share wins over its kind's, and that over everyone's. Raises `InputError`."""
    kinds = np.repeat(list(sides), [len(ids) for ids in sides.values()])
    groups = {EVERYONE: np.ones(len(kinds), bool)}
    if len(sides) > 1:
        groups |= {f"{kind}s": kinds == kind for kind in sides}
    sizes: dict[Any, float] = {}  # by an agent's position, or a group's name
    for name, share in _pairs(shock, sides):
        found = _positions(name, sides)
        if len(found) > 1:
            ways = " or ".join(shown(f"{kind}:{name}") for kind in sides)
            raise InputError(f"The shock names {shown(name)}, a bank and a firm; write {ways}.")
        if not found and name not in groups:
            known = "; ".join(f"the {kind}s are {listed(ids)}" for kind, ids in sides.items())
            raise InputError(f"The shock names {shown(name)}, but {known}.")
        size = typed_numbers.share(f"The shock to {shown(name)}", share)
        if found and found[0] in sizes:
            raise InputError(f"The shock names {shown(name)} twice.")
        sizes[found[0] if found else name] = size
    first = np.zeros(len(kinds))
    for name, members in groups.items():
        first[members] = sizes.pop(name, first[members])
    first[list(sizes)] = list(sizes.values())
    return first


def shock_text(first: Floats, sides: Sides, what: str) -> str:
    """The shock in words, for a title."""
    parts = np.split(first > 0, np.cumsum([len(ids) for ids in sides.values()])[:-1])
    hit = {kind: ids[part] for (kind, ids), part in zip(sides.items(), parts, strict=True)}
    who = " and ".join(counted(len(ids), kind) for kind, ids in hit.items() if len(ids))
    if len(sizes := set(first[first > 0])) != 1:
        return f"a shock to {who or 'nobody'}"
    share = f"{sizes.pop() * 100:.4g}%"
    if np.count_nonzero(first) > 1:
        return f"{who} lose {share} of their {what}"
    kind, name = next((kind, ids[0]) for kind, ids in hit.items() if len(ids))
    return f"{f'{kind} ' * (len(sides) > 1)}{name} loses {share} of its {what}"


def _pairs(shock: Shock, sides: Sides) -> list[tuple[str, object]]:
    if isinstance(shock, Mapping | pd.Series):
        return [(str(name).strip(), share) for name, share in shock.items()]
    several = isinstance(shock, Iterable) and not isinstance(shock, str)
    return [_pair(str(each).strip(), sides) for each in (shock if several else [shock])]


def _pair(text: str, sides: Sides) -> tuple[str, object]:
    name, _, share = text.rpartition("=")
    return (text, 1) if _positions(text, sides) or not name else (name.strip(), share)


def _positions(name: str, sides: Sides) -> list[int]:
    """The agents with this id, or else the one that it names as in firm:7."""
    plain, prefixed, start = [], [], 0
    prefix, _, rest = (part.strip() for part in name.partition(":"))
    for kind, ids in sides.items():
        if name in ids:
            plain.append(start + ids.get_loc(name))  # pyright: ignore[reportOperatorIssue]
        if prefix.lower() == kind and rest in ids:
            prefixed.append(start + ids.get_loc(rest))  # pyright: ignore[reportOperatorIssue]
        start += len(ids)
    return plain or prefixed
