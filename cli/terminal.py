"""What commands print. Results go to stdout, all else to stderr, and no text is read as markup."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from ..support import caches
from ..support.narrow_output import SPELL_OUT

if TYPE_CHECKING:
    from rich.console import Console


def say(line: str = "") -> None:
    """Print one line of results."""
    _write(line, sys.stdout)


def note(line: str) -> None:
    """Print one line that is no part of the results."""
    _write(line, sys.stderr)


def note_compiling(notice: str) -> None:
    """Print why this start is slow, unless the line about read-only folders has said so."""
    if not caches.slow_starts_explained:
        note(notice)


def _write(line: str, stream: TextIO) -> None:
    # A file's name may hold a line break or an escape code, and a pipe may not take Greek.
    plain = "".join(each if each.isprintable() else repr(each)[1:-1] for each in line)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(plain.encode(encoding, SPELL_OUT).decode(encoding), file=stream, flush=True)


def console(*, stderr: bool = False) -> "Console":
    """A Rich console, for tables, that takes all text as it is."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[int], None]]:
    """A bar on stderr, if that is a terminal. Call what this yields with the count done so far."""
    from rich import progress as bars

    screen = console(stderr=True)
    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        console=screen,
        transient=True,
        redirect_stdout=False,
        disable=not screen.is_terminal,
    ) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.update(task, completed=done)
