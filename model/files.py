"""Reading and writing users' files, so that a failure loses nothing and names its cause."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..agents.errors import InputError, shown

WINDOWS = "cp1252"
_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode(WINDOWS, errors="replace") for byte in range(128, 256)
}


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` only if the block ends well.

    The draft is made on entry, so a path that cannot be written is refused before any work.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(6)}.draft{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {os.fspath(path)}: it is a folder or a device.")
        draft.touch()
        if target.exists():
            shutil.copymode(target, draft)
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {os.fspath(path)}: {cause(error)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def writing_together(contents: Mapping[Path, bytes]) -> Iterator[None]:
    """Draft every file now. None takes its place unless all are written and the block ends well."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            drafts.enter_context(replacing(path)).write_bytes(content)
        yield


class _Trial(Exception):
    """Leaves `replacing` before it replaces anything."""


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the `InputError` that writing `path` would raise after a long run."""
    with suppress(_Trial), replacing(path) as draft:
        draft.write_bytes(b"")
        with suppress(FileNotFoundError):
            Path(path).stat()  # a name that is too long, or a loop of links
        raise _Trial


def suffix_among(path: str | os.PathLike[str], suffixes: Sequence[str]) -> str:
    """The suffix of a file to be written, in lower case. Raises `InputError` for any other."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        allowed = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise InputError(f"Cannot write {os.fspath(path) or shown('')}: it must end in {allowed}.")
    return suffix


def cause(error: OSError) -> str:
    """Why a file could not be used, to follow a colon."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]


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


def decode(content: bytes) -> str:
    """Text as editors save it, without its mark and with plain line ends."""
    encoding = encoding_of(content)
    if encoding == WINDOWS:  # byte by byte, as a UTF-8 file may have had one name pasted in
        text = content.decode(errors="surrogateescape").translate(_WINDOWS_LETTERS)
    else:
        text = content.decode(encoding, errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def require_format(found: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if type(found) is not int or found < 1:
        raise InputError(f"format must be a whole number from 1 to {newest}, not {shown(found)}.")
    if found > newest:
        raise InputError(
            f"It is in format {shown(found)}, and this creditnet reads up to format {newest}; "
            "upgrade creditnet to open it."
        )
