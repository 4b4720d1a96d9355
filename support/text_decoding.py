"""Text files as editors save them, in whichever encoding."""

import codecs
import re

WINDOWS = "cp1252"
_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode(WINDOWS, errors="replace") for byte in range(128, 256)
}


def encoding_of(content: bytes) -> str:
    """UTF-16 or UTF-32 by a mark or by their zero bytes, else UTF-8, or failing that `WINDOWS`."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, halves in (("utf-16-le", content[1:200:2]), ("utf-16-be", content[:200:2])):
        if 2 * halves.count(0) > len(halves):
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        return WINDOWS
    return "utf-8"


def foreign_letters_at(content: bytes) -> int | None:
    """Where text that is not Unicode shows another code page than `WINDOWS`, if it does.

    Western words have few accents in a row. Cyrillic, Greek or Chinese is nothing but such bytes.
    """
    found = encoding_of(content) == WINDOWS and re.search(rb"[\x80-\x9f\xa1-\xff]{4}", content)
    return found.start() if found else None


def decode(content: bytes) -> str:
    """Text as editors save it, without its mark and with plain line ends."""
    encoding = encoding_of(content)
    if encoding == WINDOWS:  # byte by byte, as a UTF-8 file may have had one name pasted in
        text = content.decode(errors="surrogateescape").translate(_WINDOWS_LETTERS)
    else:
        text = content.decode(encoding, errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
