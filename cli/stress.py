"""`creditnet stress`: contagion and clearing on your own interbank or bank–firm network."""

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
            "totals as id, lent, borrowed; or the word 'sample'. "
            "With --firms, a table of bank, firm, amount.",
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
    firms: Annotated[
        str | None,
        typer.Option(
            "--firms", metavar="FILE", help="A table of id, equity: stress banks' loans to firms."
        ),
    ] = None,
    interbank: Annotated[
        str | None,
        typer.Option(
            "--interbank",
            metavar="FILE",
            help="With --firms: the loans among banks, as a list, a matrix or totals.",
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
            "of its equity (in clearing, of its external assets), by default 1. Repeats. "
            "With --firms it may also be a firm, 'firms' or 'banks'.",
        ),
    ] = None,
    recovery: Annotated[
        str, typer.Option(metavar="R", help="The share of a loan that its lender gets back.")
    ] = "0",
    funding_loss: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="With --firms: the share that a firm loses of the credit which a bank in "
            "distress withdraws; by default 0.05.",
        ),
    ] = None,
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
    """Find the dangerous banks, or firms, in your own credit network."""
    from .. import own_data

    loans = source(exposures, "exposures" if firms is None else "loans")
    if banks is not None or loans != exposures:
        banks = source(banks or exposures, "banks")
    firms = firms and source(firms, "firms")
    interbank = interbank and source(interbank, "exposures")
    outputs = Outputs(out, plot, [loans, banks, firms, interbank])
    with progress("Stressing, per cent", 100) as show:
        result = own_data.stress(
            loans,
            banks,
            method,
            firms=firms,
            interbank=interbank,
            shock=shock or None,
            decimal=decimal,
            progress=lambda done, total: show(100 * done // total),
            **unparsed(
                recovery=recovery,
                funding_loss=funding_loss,
                external_recovery=external_recovery,
                interbank_recovery=interbank_recovery,
            ),
        )
    outputs.deliver(result)
