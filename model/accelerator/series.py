"""What the accelerator economy records each period, after settling and before anyone exits."""

import math

from ...agents import Agent, Sector
from ...analysis.concentration import concentration
from ..core.series import SeriesTable
from .state import AcceleratorState

SERIES = SeriesTable()


@SERIES.add("Output", "goods")
def output(model: AcceleratorState) -> float:
    """Downstream firms' production."""
    return model.downstream.total("output")


@SERIES.add("Growth", "log change")
def growth(model: AcceleratorState) -> float:
    """The change in the log of output since the period before; 0 in period 1."""
    if model.period <= 1:
        return 0.0
    now, before = output(model), model.datacollector.model_vars["output"][model.period - 2]
    return math.log(now) - math.log(before) if now > 0 and before > 0 else math.nan


@SERIES.add("Concentration k", "share")
def k(model: AcceleratorState) -> float:
    """The top 5% of banks' share of all adjusted degree; 0 when no bank lends."""
    return concentration(model.banks.table["adjusted_degree"])


@SERIES.add("Bad debt", "money")
def bad_debt(model: AcceleratorState) -> float:
    """What suppliers and banks wrote off, interest included."""
    return upstream_bad_debt(model) + bank_bad_debt(model)


@SERIES.add("Suppliers' bad debt", "money")
def upstream_bad_debt(model: AcceleratorState) -> float:
    """Trade credit written off."""
    return _with_shocks(model, model.upstream, "bad_debt")


@SERIES.add("Banks' bad debt", "money")
def bank_bad_debt(model: AcceleratorState) -> float:
    """Bank loans written off."""
    return _with_shocks(model, model.banks, "bad_debt")


@SERIES.add("Downstream failures", "firms", int)
def downstream_failures(model: AcceleratorState) -> int:
    """Downstream firms whose net worth fell to zero or below."""
    return int(_with_shocks(model, model.downstream, "failed"))


@SERIES.add("Upstream failures", "firms", int)
def upstream_failures(model: AcceleratorState) -> int:
    """Upstream firms whose net worth fell to zero or below."""
    return int(_with_shocks(model, model.upstream, "failed"))


@SERIES.add("Bank failures", "banks", int)
def bank_failures(model: AcceleratorState) -> int:
    """Banks whose net worth fell to zero or below."""
    return int(_with_shocks(model, model.banks, "failed"))


@SERIES.add("Trade credit", "money")
def trade_credit(model: AcceleratorState) -> float:
    """Inputs sold on credit, which is all that upstream firms produce."""
    return model.upstream.total("lent")


@SERIES.add("Bank credit", "money")
def bank_credit(model: AcceleratorState) -> float:
    """Banks' loans to firms of both kinds."""
    return model.banks.total("lent")


@SERIES.add("Downstream net worth", "money")
def downstream_equity(model: AcceleratorState) -> float:
    """Downstream firms' net worth at the start of the period."""
    return model.downstream.total("opening_equity")


@SERIES.add("Upstream net worth", "money")
def upstream_equity(model: AcceleratorState) -> float:
    """Upstream firms' net worth at the start of the period."""
    return model.upstream.total("opening_equity")


@SERIES.add("Bank net worth", "money")
def bank_equity(model: AcceleratorState) -> float:
    """Banks' net worth at the start of the period."""
    return model.banks.total("opening_equity")


def _with_shocks(model: AcceleratorState, sector: Sector[Agent], column: str) -> float:
    toll = model.shock_toll
    return sector.total(column) + (toll[sector.kind][column] if toll else 0)
