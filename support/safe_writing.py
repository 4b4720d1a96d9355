"""Writing users' files, so that a failure loses nothing and names its cause."""

import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import IO

from .errors import InputError, shown
from .file_swaps import FileSwap, swap_all

_DRAFT = re.compile(r"\.[0-9a-f]{12}\.draft(\.[^.]*)?")
ABANDONED_AFTER = 3600
"""Seconds without a write, after which a draft is taken for that of a process that was killed."""

Content = bytes | Callable[[IO[bytes]], object]
"""A file's bytes, or a function that writes them to an open file."""


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` only if the block ends well.

    The draft is made on entry, so a path that cannot be written is refused before any work.
    """
    with _drafting(path) as (swap, draft):
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        swap_all([swap])


def write_together(contents: Mapping[Path, Content | None]) -> None:
    """Write several files, and remove those whose content is None: all of this, or nothing."""
    swaps = []
    with ExitStack() as drafts:
        for path, content in contents.items():
            if content is None:
                swap = FileSwap(os.fspath(path), path, draft=None)
            else:
                swap, draft = drafts.enter_context(_drafting(path))
                with draft.open("wb") as file:
                    if isinstance(content, bytes):
                        file.write(content)
                    else:
                        content(file)
                    file.flush()
                    os.fsync(file.fileno())  # a network drive may only now say that it is full
            swaps.append(swap)
        swap_all(swaps)


@contextmanager
def _drafting(path: str | os.PathLike[str]) -> Iterator[tuple[FileSwap, Path]]:
    """An empty draft, which is removed at the end unless its swap was made."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(6)}.draft{target.suffix}"
    swap = FileSwap(os.fspath(path), target, draft)
    try:
        with swap.naming_failures():
            swap.require_possible()
            _tidy_once(target.parent)
            draft.touch()
            if target.exists():
                shutil.copymode(target, draft)
            yield swap, draft
    finally:
        with suppress(OSError):
            draft.unlink()


def is_draft(name: str) -> bool:
    """Whether `replacing` gives such a name to a file that is not yet whole."""
    return bool(_DRAFT.fullmatch(name))


def remove_drafts(folder: Path, older_than: float | None = None) -> None:
    """Remove, as far as is possible, what killed processes left half written."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in (each for each in entries if is_draft(each.name)):
            with suppress(OSError):
                if older_than is None or time.time() - entry.stat().st_mtime > older_than:
                    Path(entry).unlink()


@lru_cache(maxsize=64)
def _tidy_once(folder: Path) -> None:
    """Once, since a batch writes up to a million files to one folder."""
    remove_drafts(folder, ABANDONED_AFTER)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the `InputError` that writing `path` would raise after a long run."""
    with _drafting(path) as (_, draft):
        draft.write_bytes(b"\0")  # an empty file would fit on a full disk
        with suppress(FileNotFoundError):
            Path(path).stat()  # a name that is too long, or a loop of links


def suffix_among(path: str | os.PathLike[str], suffixes: Sequence[str]) -> str:
    """The suffix of a file to be written, in lower case. Raises `InputError` for any other."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        allowed = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise InputError(f"Cannot write {os.fspath(path) or shown('')}: it must end in {allowed}.")
    return suffix
