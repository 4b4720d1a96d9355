"""`creditnet stress`: contagion and clearing on your own interbank network."""

from typing import Annotated

import typer

from .options import unparsed
from .own_data import DecimalOption, OutOption, Outputs, PlotOption, source
from .terminal import progress


def stress(
    exposures: Annotated[
        str,
        typer.Argument(
            metavar="EXPOSURES",
            help="A table of lender, borrower, amount; a labelled square matrix whose rows lend; "
            "totals as id, lent, borrowed; or the word 'sample'.",
        ),
    ],
    banks: Annotated[
        str | None,
        typer.Option(
            "--banks",
            metavar="FILE",
            help="A table of id, equity and optionally weight; for clearing, of id, "
            "external_assets, external_liabilities.",
        ),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="M", help="debtrank, debtrank-single-hit, cascade or clearing.")
    ] = "debtrank",
    shock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="BANK[=SHARE]",
            help="In place of failing each bank in turn: this bank, or 'all', loses this share "
            "of its equity (in clearing, of its external assets), by default 1. Repeats.",
        ),
    ] = None,
    recovery: Annotated[
        str, typer.Option(metavar="R", help="The share of a loan that its lender gets back.")
    ] = "0",
    external_recovery: Annotated[
        str,
        typer.Option(
            metavar="ALPHA", help="Clearing: the share of a defaulter's external assets paid out."
        ),
    ] = "1",
    interbank_recovery: Annotated[
        str,
        typer.Option(metavar="BETA", help="Clearing: the same for what other banks pay to it."),
    ] = "1",
    out: OutOption = None,
    plot: PlotOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Find the dangerous banks in your own interbank network."""
    from .. import own_data

    loans = source(exposures, "exposures")
    if banks is not None or loans != exposures:
        banks = source(banks or exposures, "banks")
    outputs = Outputs(out, plot, [loans, banks])
    with progress("Stressing, per cent", 100) as show:
        result = own_data.stress(
            loans,
            banks,
            method,
            shock=shock or None,
            decimal=decimal,
            progress=lambda done, total: show(100 * done // total),
            **unparsed(
                recovery=recovery,
                external_recovery=external_recovery,
                interbank_recovery=interbank_recovery,
            ),
        )
    outputs.deliver(result)
