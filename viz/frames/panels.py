"""The pictures and tables that an economy declares in `View.panels`."""

from typing import Any

import numpy as np

from ...model import Economy
from ...model.view import Picture, Table, View
from ...support.errors import InputError, shown, unknown
from ..state.picture_lines import BLANK
from ..state.timeline import TRAIL, Timeline
from .network import first_nodes


class OwnPanels:
    """An economy's panels, with the layer that each picture shows."""

    def __init__(self, view: View) -> None:
        self.panels = view.panels
        self.pictures = {each.title: each for each in view.panels if isinstance(each, Picture)}
        self.layers = {title: next(iter(each.layers)) for title, each in self.pictures.items()}

    def choose_layer(self, choice: object) -> None:
        """`choice` is a picture's title and a layer's name."""
        match choice:
            case [str(title), str(name)] if title in self.pictures:
                if name not in self.pictures[title].layers:
                    raise unknown("layer", name, self.pictures[title].layers)
                self.layers[title] = name
            case _:
                raise InputError(f"There is no picture and layer {shown(choice)}.")

    def setup(self) -> list[dict[str, Any]]:
        """What seldom changes."""
        return [
            {
                "type": "table",
                "title": each.title,
                "note": each.note,
                "underNetwork": each.under_network,
            }
            if isinstance(each, Table)
            else self._picture_setup(each)
            for each in self.panels
        ]

    def frame(self, branch: Timeline) -> list[dict[str, Any]]:
        """What one branch shows in each."""
        return [
            _table(each, branch.model) if isinstance(each, Table) else self._picture(each, branch)
            for each in self.panels
        ]

    def _picture_setup(self, picture: Picture) -> dict[str, Any]:
        layer = picture.layers[self.layers[picture.title]]
        return {
            "type": "picture",
            "title": picture.title,
            "layers": list(picture.layers),
            "layer": self.layers[picture.title],
            "range": layer.range,
            "categories": layer.categories,
            "periods": TRAIL,
        }

    def _picture(self, picture: Picture, branch: Timeline) -> dict[str, Any]:
        """`codes` is bands × periods × pixels, and ends with the period shown."""
        model, key = branch.model, (picture.title, self.layers[picture.title])
        bands, picture_trail = list(picture.bands(model)), branch.now.picture_trail
        pixels = picture_trail[-1][1][key].shape[1] if picture_trail else 1
        codes = np.full((len(bands), TRAIL, pixels), BLANK, np.uint8)
        for period, lines in picture_trail:
            if 0 <= (age := model.period - period) < TRAIL:
                codes[:, -1 - age] = lines[key]
        return {
            "bands": bands,
            "codes": codes,
            "period": model.period,
            "places": len(model.sectors[picture.kind]) // len(bands),
            "firstNode": first_nodes(model).get(picture.kind),
        }


def _table(table: Table, model: Economy) -> dict[str, Any]:
    cells = table.cells(model)
    columns = list(dict.fromkeys(column for row in cells.values() for column in row))
    rows = [(label, [row.get(column, "") for column in columns]) for label, row in cells.items()]
    return {"columns": columns, "rows": rows}
