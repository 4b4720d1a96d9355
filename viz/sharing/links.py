"""A run as the end of an address: `#run=1.DATA`, and for a fork `&what-if=1.DATA` after it.

The number is the format. DATA is a scenario file in UTF-8, compressed by zlib, in
URL-safe base64 without padding. It follows the `#` so that no server or proxy limits or logs it.
"""

import base64
import re
import zlib
from collections.abc import Sequence
from urllib.parse import unquote

from ...model import Scenario
from ...support.errors import InputError
from ...support.format_versions import FORMAT, require_format
from ..server.limits import MAX_REPLAY

KEYS = ("run", "what-if")
MAX_LINK = 16_000
"""Characters after the `#`."""
MAX_UNPACKED = 500_000

_DAMAGED = "It is damaged or cut short; ask for it again."


def link_to(scenarios: Sequence[Scenario]) -> str:
    """What follows the `#`, for a run or the two branches of a fork. Raises `InputError`."""
    if any((each.periods or 0) > MAX_REPLAY for each in scenarios):
        raise InputError(f"A link reaches period {MAX_REPLAY:,} at most; share the saved run.")
    texts = [each.to_toml().encode() for each in scenarios]
    if max(map(len, texts)) <= MAX_UNPACKED:
        parts = zip(KEYS, map(_pack, texts), strict=False)
        if len(link := "&".join(f"{key}={FORMAT}.{data}" for key, data in parts)) <= MAX_LINK:
            return link
    if scenarios[0].starting_network:
        raise InputError("With your network, this run is too large for a link; share the scenario.")
    raise InputError("Too much was done to this run for a link; share the scenario.")


def scenarios_in(link: str) -> list[Scenario]:
    """The inverse of `link_to`. Raises `InputError`."""
    if start := re.match(r"run=([0-9]{1,6})\.", unquote(link[:40])):
        require_format(int(start[1]), FORMAT)  # before all else, which a newer format may change
    if len(link) > MAX_LINK:
        raise InputError(f"It is longer than {MAX_LINK:,} characters.")
    # Mail programs escape signs, and take in the full stop or bracket that follows an address.
    parts = unquote(link).rstrip(".,;)> ").split("&")
    if len(parts) > len(KEYS):
        raise InputError(_DAMAGED)
    return [_scenario(key, part) for key, part in zip(KEYS, parts, strict=False)]


def _pack(text: bytes) -> str:
    return base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")


def _scenario(key: str, part: str) -> Scenario:
    if not (found := re.fullmatch(rf"{key}=([0-9]{{1,6}})\.(.*)", part)):
        raise InputError(_DAMAGED)
    require_format(int(found[1]), FORMAT)
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(found[2] + "=="), MAX_UNPACKED + 1)
        text = content.decode()
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(content) > MAX_UNPACKED:
        raise InputError(f"It unpacks to more than {MAX_UNPACKED:,} bytes.")
    if not unpacker.eof:  # only at the end is the checksum tested
        raise InputError(_DAMAGED)
    return Scenario.from_toml(text)
