"""What the page calls an agent."""

from ...agents.core.agent import noun_for
from ...model import Economy

MAX_NAME = 40
"""Characters of a name that the page shows. Downloads hold all of it."""


def label_of(model: Economy, kind: str, unique_id: int) -> str:
    """Such as `firm 57` or `bank “Alder”`. The quotes tell a user's id 57 from an entrant's."""
    noun, name = noun_for(kind), model.name_of(kind, int(unique_id))
    if name == f"{noun} {unique_id}":
        return name
    name = " ".join(name.split())
    if len(name) > MAX_NAME:  # long ids often differ only at their ends
        name = f"{name[: MAX_NAME - 11]}…{name[-10:]}"
    return f"{noun} “{name}”"


def founders_labels(model: Economy) -> dict[int, str]:
    """By `unique_id`, for a model at period 0. It is empty without a starting network."""
    if model.starting_network is None:
        return {}
    return {
        unique_id: label_of(model, kind, unique_id)
        for kind, sector in model.sectors.items()
        for unique_id in sector.values("serial").tolist()
    }
