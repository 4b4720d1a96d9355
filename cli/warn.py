"""`creditnet warn`: the early-warning logit on your own panel."""

import os
from typing import Annotated

import typer

from .options import unparsed
from .own_data import DatesOption, DecimalOption, OutOption, Outputs, source


def warn(
    panel: Annotated[
        str,
        typer.Argument(
            metavar="PANEL", help="A table with a row per country and year, or the word 'sample'."
        ),
    ],
    crisis: Annotated[
        str | None, typer.Option(metavar="COL", help="1 in a crisis, else 0; by default 'crisis'.")
    ] = None,
    predictor: Annotated[
        list[str] | None,
        typer.Option(metavar="COL", help="What may warn; by default the one column left. Repeats."),
    ] = None,
    group: Annotated[
        str | None, typer.Option(metavar="COL", help="Each has an effect; by default 'country'.")
    ] = None,
    time: Annotated[
        str | None, typer.Option(metavar="COL", help="Years or dates; by default 'year'.")
    ] = None,
    lags: Annotated[str, typer.Option(metavar="N", help="Use lags 1 to N.")] = "5",
    out: OutOption = None,
    plot: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="The ROC plot: .png, .svg or .pdf; by default NAME.roc.png beside --out.",
        ),
    ] = None,
    decimal: DecimalOption = None,
    dates: DatesOption = None,
) -> None:
    """Test whether a series warns of crises in your own panel."""
    from .. import own_data

    path = source(panel, "panel")
    if out and plot is None:
        plot = f"{os.path.splitext(out)[0]}.roc.png"  # noqa: PTH122 (a Path refuses some names)
    outputs = Outputs(out, plot, [path])
    result = own_data.warn(
        path,
        crisis=crisis,
        predictor=predictor,
        group=group,
        time=time,
        decimal=decimal,
        dates=dates,
        **unparsed(lags=lags),
    )
    outputs.deliver(result)
