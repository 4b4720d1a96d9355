"""A place to drop a file, or to click and choose one."""

from collections.abc import Callable
from typing import Any

import solara

from ...support.table_reader import Upload
from ..server.limits import MAX_UPLOAD_BYTES
from .forms import Slot


@solara.component_vue("drop_zone.vue", vuetify=False)
def _Drop(
    label: str,
    hint: str,
    name: str,
    limit: int,
    event_piece: Callable[..., object],
    event_clear: Callable[[Any], object],
) -> None: ...


class Arrival:
    """A file that comes in pieces, since a server takes only so much in one message."""

    def __init__(self) -> None:
        self.content = bytearray()

    def add(self, about: dict[str, Any], piece: bytes) -> Upload | None:
        """The file, once it is whole. One with a piece missing, or over the limit, never is."""
        if about["at"] == 0:
            self.content = bytearray()
        if about["at"] != len(self.content) or about["at"] + len(piece) > MAX_UPLOAD_BYTES:
            self.content = bytearray()
            return None
        self.content += piece
        if len(self.content) != about["size"]:
            return None
        whole, self.content = bytes(self.content), bytearray()
        return Upload(str(about["name"])[:200], whole)


@solara.component
def Drop(slot: Slot, name: str, on_file: Callable[[Upload | None], object]) -> Any:
    """`name` is that of the file in use. `on_file` gets the next one, or None for its removal."""
    arrival = solara.use_memo(Arrival, [])

    def piece(about: dict[str, Any], buffers: Any = (b"",)) -> None:
        if upload := arrival.add(about, buffers[0]):
            on_file(upload)

    return _Drop(
        label=slot.label,
        hint=slot.hint,
        name=name,
        limit=MAX_UPLOAD_BYTES,
        event_piece=piece,
        event_clear=lambda _: on_file(None),
    )
