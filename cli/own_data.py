"""What `stress`, `warn` and `market-risk` share: options, output files and the printed summary."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .terminal import note, say

if TYPE_CHECKING:
    from ..own_data import DataResult

SAMPLE = "sample"
SHOWN_ROWS = 10

OutOption = Annotated[
    str | None,
    typer.Option("--out", metavar="FILE", help="Write the result: .csv, .xlsx, .parquet or .json."),
]
PlotOption = Annotated[
    str | None, typer.Option("--plot", metavar="FILE", help="Draw the result: .png, .svg or .pdf.")
]
DecimalOption = Annotated[
    str | None,
    typer.Option(
        "--decimal", metavar="point|comma", help="The decimal mark, if a file leaves it in doubt."
    ),
]
DatesOption = Annotated[
    str | None,
    typer.Option(
        "--dates",
        metavar="day-first|month-first",
        help="How to read 01/02/2024, if a file leaves it in doubt.",
    ),
]


def source(typed: str, sample: str) -> str:
    """The path that was typed; the word `sample` means the shipped table, unless it is a file."""
    from ..own_data import sample_path

    wanted = typed == SAMPLE and not Path(typed).is_file()
    return str(sample_path(sample)) if wanted else typed


class Outputs:
    """Raises `InputError` at once for a file that cannot be written, or that is being read."""

    def __init__(self, out: str | None, plot: str | None, inputs: Iterable[str | None]) -> None:
        from ..own_data.results import RESULT_SUFFIXES
        from ..support.errors import InputError
        from ..support.figure_files import FIGURE_SUFFIXES
        from .run_outputs import checked_output, same_file

        self.out = checked_output(out, RESULT_SUFFIXES)
        self.plot = checked_output(plot, FIGURE_SUFFIXES)
        for name in filter(None, inputs):
            read = Path(os.path.expanduser(name))  # noqa: PTH111 (never raises)
            if os.path.exists(read) and same_file(read, self.out):  # noqa: PTH110 (nor does this)
                raise InputError(f"This would replace {name}, which it reads; choose another name.")

    def deliver(self, result: "DataResult") -> None:
        """Write all the files or none, then print the summary, some rows and the notices."""
        from ..own_data.results import cell_text, ranked, result_bytes
        from ..support.figure_files import figure_bytes
        from ..support.safe_writing import write_together

        files = {}
        if self.out:
            files[self.out] = result_bytes(result, self.out.suffix.lower())
        if self.plot:
            files[self.plot] = figure_bytes(result.plot(), self.plot.suffix.lower())
        write_together(files)
        say(result.title)
        for label, text in result.summary.items():
            say(f"{label}: {text}")
        say()
        rows = ranked(result)
        for line in rows.head(SHOWN_ROWS).map(cell_text).to_string(index=False).split("\n"):
            say(line)
        if len(rows) > SHOWN_ROWS:
            say(f"and {len(rows) - SHOWN_ROWS:,} more{'' if self.out else '; --out writes all'}")
        for notice in result.notices:
            note(f"Note: {notice}")
        if files:
            note(f"Wrote {' and '.join(map(str, files))}.")
