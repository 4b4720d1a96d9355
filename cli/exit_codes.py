"""How a command ends: its exit code, and one line for a user's mistake."""

import errno
import os
import sys
from collections.abc import Callable

import typer

from .terminal import note

FAILED = 1
BAD_INPUT = 2
STOPPED = 3
INTERRUPTED = 130
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def exit_code(command: Callable[[], object]) -> int:
    """Call `command`. Only a fault in the code, ours or the user's, gets a traceback."""
    try:
        code = command()
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except typer.Abort as error:
        if isinstance(error.__cause__, EOFError):  # Typer takes any for the end of a prompt
            raise error.__cause__ from None
        return INTERRUPTED
    except SystemError as error:
        if not _is_interrupt(error):
            raise
        return INTERRUPTED
    except BrokenPipeError:
        _drop_unwritten_output()
        return FAILED
    except OSError as error:
        if error.errno == errno.EINVAL and _drop_unwritten_output():  # a closed pipe, on Windows
            return FAILED
        if error.errno not in NO_ROOM:
            raise
        # Our own files name themselves; this is redirected output, or the cache of compiled code.
        _drop_unwritten_output()
        target = error.filename or "the printed output or the compiled code"
        return _refuse(f"Cannot write {target}: {os.strerror(error.errno).lower()}.")
    except typer.TyperException as error:
        return _refuse(_usage_message(error))
    except MemoryError:
        return _refuse("There is not enough memory for this; ask for fewer agents or periods.")
    except ValueError as error:
        from ..support.errors import InputError  # brings Mesa, so not before it is needed

        if not isinstance(error, InputError):
            raise
        return _refuse(str(error))
    return code if isinstance(code, int) else 0


def _drop_unwritten_output() -> bool:
    """Say whether there was any. Python flushes once more as it exits, and would complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return True
    return False


def _is_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C during compiled code may come out of numba wrapped in one SystemError or more."""
    while isinstance(error, SystemError):
        error = error.__cause__ or error.__context__
    return isinstance(error, KeyboardInterrupt)


def _usage_message(error: typer.TyperException) -> str:
    if getattr(error, "option_name", None) == "--import" and "No such" in error.message:
        return "--import goes before the command, as in 'creditnet --import mine.py run'."
    message = " ".join(error.format_message().split())
    message += "" if message.endswith((".", "?", ")")) else "."
    context = getattr(error, "ctx", None)
    return f"{message} See '{context.command_path if context else 'creditnet'} --help'."


def _refuse(message: str) -> int:
    note(f"Error: {message}")
    return BAD_INPUT
