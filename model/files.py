"""Reading and writing users' files, so that a failure loses nothing and names its cause."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..agents.errors import InputError, shown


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


def decode(content: bytes) -> str:
    """Text as editors save it: UTF-8, UTF-16 with its mark, or failing those Windows-1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def require_format(found: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if type(found) is not int or found < 1:
        raise InputError(f"format must be a whole number from 1 to {newest}, not {shown(found)}.")
    if found > newest:
        raise InputError(
            f"It is in format {shown(found)}, and this creditnet reads up to format {newest}; "
            "upgrade creditnet to open it."
        )
