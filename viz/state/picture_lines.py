"""One period's line of each picture that an economy declares, at a byte per place."""

import numpy as np
from numpy.typing import NDArray

from ...model import Economy
from ...model.view import Layer, Picture

TOP_SHADE, FAILED, BLANK = 253, 254, 255
MAX_PLACES = 500
"""In a wider band neighbours share a pixel, which shows the highest code among them."""

PictureLines = dict[tuple[str, str], NDArray[np.uint8]]


def picture_lines(model: Economy) -> PictureLines:
    """Bands × places, by the picture's title and the layer's name."""
    return {
        (panel.title, name): _coded(layer, model, len(panel.bands(model)))
        for panel in model.view.panels
        if isinstance(panel, Picture)
        for name, layer in panel.layers.items()
    }


def _coded(layer: Layer, model: Economy, bands: int) -> NDArray[np.uint8]:
    values = np.asarray(layer.values(model), float).reshape(bands, -1)
    if not layer.categories:
        low, high = layer.range
        values = np.rint((values.clip(low, high) - low) * (TOP_SHADE / (high - low)))
    codes = np.where(np.isnan(values), FAILED, values).astype(np.uint8)
    if (places := codes.shape[1]) > MAX_PLACES:
        return np.maximum.reduceat(codes, np.arange(MAX_PLACES) * places // MAX_PLACES, axis=1)
    return codes
