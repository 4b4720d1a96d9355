"""Enough of Thrift's compact protocol to find the sizes in a Parquet file's footer and pages."""

from io import BytesIO
from typing import Any


def read_struct(stream: BytesIO) -> dict[int, Any]:
    """Each field by its number. Only whole numbers, lists and structs are kept; others are None."""
    fields, number = {}, 0
    while head := stream.read(1)[0]:
        step, kind = divmod(head, 16)
        number = number + step if step else _whole(stream)
        fields[number] = None if kind in (1, 2) else _value(stream, kind)  # true and false
    return fields


def _value(stream: BytesIO, kind: int) -> Any:
    match kind:
        case 4 | 5 | 6:
            return _whole(stream)
        case 9 | 10:
            length, kind = divmod(stream.read(1)[0], 16)
            return [
                _value(stream, kind) for _ in range(_varint(stream) if length == 15 else length)
            ]
        case 12:
            return read_struct(stream)
        case 1 | 2 | 3 | 7 | 8:  # a byte, a double, or bytes with their length
            size = _varint(stream) if kind == 8 else 8 if kind == 7 else 1
            if len(stream.read(size)) == size:
                return None
    raise ValueError("a field is cut short, or of a type that Parquet does not use")


def _varint(stream: BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number


def _whole(stream: BytesIO) -> int:
    zigzag = _varint(stream)
    return (zigzag >> 1) ^ -(zigzag & 1)
