"""Arrays travel to the browser as bytes, and everything else as JSON."""

import math
from typing import Any

import numpy as np

_TYPED_ARRAYS = {"f8": "Float64", "f4": "Float32", "i4": "Int32", "u1": "Uint8"}


def pack(message: Any) -> tuple[Any, bytes]:
    """The message with each array replaced by its place in one buffer, and that buffer."""
    buffer = bytearray()

    def packed(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: packed(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [packed(each) for each in value]
        if isinstance(value, np.ndarray):
            array = value.astype(np.int32) if value.dtype.kind in "ib" else value
            place = {
                "array": _TYPED_ARRAYS[array.dtype.str[1:]],
                "at": len(buffer),
                "n": array.size,
            }
            buffer.extend(array.tobytes() + bytes(-array.nbytes % 8))  # views must be aligned
            return place
        value = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return packed(message), bytes(buffer)
