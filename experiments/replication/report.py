"""report.html: one page that needs no other file and no network."""

from base64 import b64encode
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from io import BytesIO

import pandas as pd

from ...model import economy_class
from ...support.figure_style import styled
from .claims import Finding, Plate, Sheet
from .replication import Replication
from .results import NoRuns, NotRun, Results
from .table import published_text, rounded

DPI = 160


def report_html(replications: Sequence[Replication]) -> str:
    """The page for these replications, which share a seed. All text is escaped."""
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(rounded=rounded, published=published_text)
    folder = files(__name__.rpartition(".")[0])
    template = environment.from_string(folder.joinpath("report.html").read_text("utf-8"))
    return template.render(
        replications=replications,
        quick=replications[0].results.quick,
        seed=replications[0].seed,
        version=version("creditnet"),
        style=folder.joinpath("report.css").read_text("utf-8"),
        economy_class=economy_class,
        picture=_picture,
        grid=_grid,
        numbers=_numbers,
    )


def _picture(plate: Plate, results: Results) -> str | None:
    """The figure as a data address, or None if its runs are missing."""
    image = BytesIO()
    try:
        with styled():
            plate.draw(results).savefig(image, format="png", dpi=DPI)
    except (NotRun, NoRuns):
        return None
    return f"data:image/png;base64,{b64encode(image.getvalue()).decode()}"


def _numbers(sheet: Sheet, results: Results) -> pd.DataFrame | None:
    """The table, or None if its runs are missing."""
    try:
        return sheet.make(results)
    except (NotRun, NoRuns):
        return None


def _grid(findings: Sequence[Finding]) -> tuple[list[str], dict[str, dict[str, list[Finding]]]]:
    """The columns, and the findings by row and column, in the order of declaration."""
    columns: dict[str, None] = {}
    rows: dict[str, dict[str, list[Finding]]] = {}
    for finding in findings:
        if finding.claim.cell:
            row, column = finding.claim.cell
            columns[column] = None
            rows.setdefault(row, {}).setdefault(column, []).append(finding)
    return list(columns), rows
