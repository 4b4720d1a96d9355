"""Putting finished drafts in the place of older files: all of them, or none."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError, cause


@dataclass
class FileSwap:
    """One file to be replaced by its draft, or removed if it has none."""

    name: str
    """The path as the user gave it."""
    target: Path
    draft: Path | None
    older: Path | None = None
    """Where the older file is kept until every swap is made."""
    begun: bool = False

    def refusal(self, reason: str) -> InputError:
        """The error to raise for this file."""
        return InputError(f"Cannot {'write' if self.draft else 'remove'} {self.name}: {reason}.")

    @contextmanager
    def naming_failures(self) -> Iterator[None]:
        """Turn the system's errors into one line that names this file."""
        try:
            yield
        except OSError as error:
            raise self.refusal(cause(error)) from error

    def require_possible(self) -> None:
        """Raise `InputError` if what is there now could not be replaced. Changes nothing."""
        target = self.target
        if not target.exists():
            return
        if not target.is_file():
            raise self.refusal("it is a folder or a device")
        if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise self.refusal("it is read-only")
        # Other errors prove nothing, as not every drive can rename a file to its own name.
        with suppress(OSError), self._naming_locks():
            target.open("r+b").close()
            target.rename(target)  # on Windows, even a program that only reads may forbid this

    def keep_older(self) -> None:
        """Give the older file a second name, so that its own is never without a whole file."""
        if not self.target.exists():
            return
        folder = self.target.with_name(f"older-{secrets.token_hex(4)}")
        self.older = folder / self.target.name
        folder.mkdir()
        try:
            os.link(self.target, self.older)
        except OSError:  # most USB sticks have no hard links
            with self._naming_locks():
                shutil.copy2(self.target, self.older)

    def make(self) -> None:
        """Replace or remove the file, in one step."""
        self.begun = True
        with self._naming_locks():
            if self.draft:
                self.draft.replace(self.target)
            else:
                self.target.unlink(missing_ok=True)

    def undo(self) -> None:
        """Asks the disk whether the swap was made, since Ctrl-C can come between any two lines."""
        if not self.begun or (self.draft or self.target).exists():
            return
        if self.older:
            self.older.replace(self.target)
        else:
            self.target.unlink(missing_ok=True)

    def drop_older(self) -> None:
        """Remove the older file's second name, as far as is possible."""
        if self.older:
            shutil.rmtree(self.older.parent, ignore_errors=True)

    @contextmanager
    def _naming_locks(self) -> Iterator[None]:
        try:
            yield
        except PermissionError as error:  # Windows gives `open` no code that tells a lock apart
            raise self.refusal(
                "another program, such as Excel, may have it open; close it there and try again"
            ) from error


def swap_all(swaps: Sequence[FileSwap]) -> None:
    """Make every swap. After an error or Ctrl-C, put back the files already replaced."""
    if len(swaps) == 1:
        with swaps[0].naming_failures():
            return swaps[0].make()
    try:
        # The first step comes again here because writing the drafts took time.
        for step in (FileSwap.require_possible, FileSwap.keep_older, FileSwap.make):
            for swap in swaps:
                with swap.naming_failures():
                    step(swap)
    except BaseException as error:
        if left := _undo_all(swaps):
            raise InputError(" ".join([str(error) or "Stopped.", *left])) from error
        raise
    for swap in swaps:
        swap.drop_older()


def _undo_all(swaps: Sequence[FileSwap]) -> list[str]:
    """Returns a sentence for each file that could not be put back."""
    left = []
    for swap in reversed(swaps):
        try:
            swap.undo()
        except OSError:
            older = f"the older one is {swap.older}" if swap.older else "it is new"
            left.append(f"The change to {swap.name} could not be undone; {older}.")
        else:
            swap.drop_older()
    return left
