"""`creditnet market-risk`: MES, LRMES, ΔCoVaR and SRISK from your own returns."""

from typing import Annotated

import typer

from .options import unparsed
from .own_data import DatesOption, DecimalOption, OutOption, Outputs, PlotOption, source
from .terminal import note_compiling


def market_risk(
    returns: Annotated[
        str,
        typer.Argument(
            metavar="RETURNS", help="Dated returns of banks and the market, or the word 'sample'."
        ),
    ],
    market: Annotated[
        str | None, typer.Option(metavar="COL", help="The market's series; by default 'market'.")
    ] = None,
    banks: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="id, equity and debt, for SRISK; or 'sample'."),
    ] = None,
    holds: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="returns (0.01 is 1%), percent, log-returns or prices."),
    ] = None,
    window: Annotated[
        str | None, typer.Option(metavar="N", help="Use only the latest N dates.")
    ] = None,
    tail: Annotated[
        str, typer.Option(metavar="SHARE", help="The quantile of ΔCoVaR and historical MES.")
    ] = "0.05",
    fall: Annotated[
        str, typer.Option(metavar="RETURN", help="MES is the loss if the market is below this.")
    ] = "-0.02",
    capital_ratio: Annotated[
        str, typer.Option(metavar="SHARE", help="The equity that SRISK requires, over assets.")
    ] = "0.08",
    out: OutOption = None,
    plot: PlotOption = None,
    decimal: DecimalOption = None,
    dates: DatesOption = None,
) -> None:
    """Measure banks' systemic risk from their share returns."""
    from .. import own_data
    from ..support.compile_notice import on_compiling

    path = source(returns, "returns")
    sheets = None if banks is None else source(banks, "institutions")
    outputs = Outputs(out, plot, [path, sheets])
    with on_compiling(note_compiling):
        result = own_data.market_risk(
            path,
            market=market,
            banks=sheets,
            holds=holds,
            decimal=decimal,
            dates=dates,
            **unparsed(window=window, tail=tail, fall=fall, capital_ratio=capital_ratio),
        )
    outputs.deliver(result)
