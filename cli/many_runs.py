"""What the commands that make many runs share."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Annotated

import typer

from .terminal import progress

WorkersOption = Annotated[
    str, typer.Option("--workers", metavar="W", help="Processes to use; -1 is one per core.")
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler instead."
    ),
]


@contextmanager
def progress_of_runs(
    on_start: Callable[[], object] = lambda: None,
) -> Iterator[Callable[[int, int], None]]:
    """A callback that shows a bar with the time left, once the number of runs is known.

    `on_start` is called just before that, when all input has been accepted.
    """
    with ExitStack() as stack:
        bars = []

        def advance(done: int, total: int) -> None:
            if not bars:
                on_start()
                bars.append(stack.enter_context(progress("Runs", total)))
            bars[0](done)

        yield advance


@contextmanager
def mishaps_caught() -> Iterator[list[str]]:
    """The lines of every `RunWarning`, kept for the report. Other warnings show as usual."""
    from ..experiments import RunWarning

    lines: list[str] = []
    with warnings.catch_warnings():
        show = warnings.showwarning

        def keep(message: Warning | str, *where: object, **more: object) -> None:
            if isinstance(message, RunWarning):
                lines.extend(str(message).splitlines())
            else:
                show(message, *where, **more)  # pyright: ignore[reportArgumentType]

        warnings.simplefilter("always", RunWarning)
        warnings.showwarning = keep
        yield lines


def number(value: float) -> str:
    """A figure in a report."""
    return "-" if value != value else f"{value:.4g}"


def interval(low: float, high: float) -> str:
    """An interval in a report."""
    return "-" if low != low else f"{number(low)} to {number(high)}"


def aligned(rows: list[list[str]]) -> list[str]:
    """Rows as lines of a table, the first column flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
