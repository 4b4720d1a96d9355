"""How the interbank economy appears on the dashboard."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..core.array_types import Flags, Floats
from ..view import Chart, Mark, Measure, Nodes, Table, View
from . import live_risk
from .collapse_flags import SLUMPS
from .identities import SECTORS, balance_sheets
from .networks import core_size
from .state import InterbankState

CORE, PERIPHERY = 0.4, 0.59  # the radii of the zones that hold the banks
GOLDEN_TURN = (3 - 5**0.5) / 2

MEASURES = {
    "LRMES": Measure(
        partial(live_risk.scores, "lrmes"),
        (0, 1),
        "Vulnerability: the share of its equity that a long fall of the market would take",
    ),
    "DebtRank vulnerability": Measure(
        partial(live_risk.scores, "debtrank_vulnerability"),
        (0, 0.1),
        "The share of its equity lost in the worst draws of a shock to all firms",
    ),
    "ΔCoVaR": Measure(
        partial(live_risk.scores, "delta_covar"),
        (0, 0.1),
        "Impact: how much its distress deepens the market's worst returns",
    ),
    "DebtRank impact": Measure(
        partial(live_risk.scores, "debtrank_impact"),
        (0, 0.2),
        "The share of all banks' equity that the others would lose if it failed",
    ),
    "SRISK": Measure(
        live_risk.capital_lacking, (0, 1), "The capital that it would lack after losing its LRMES"
    ),
    "expected shortfall": Measure(
        live_risk.expected_shortfall, (0, 1), "The mean of its worst 2.5% of recent loss ratios"
    ),
    "capital required": Measure(
        live_risk.capital_required, (0, 0.25), "Equity per unit of loans under the capital rule"
    ),
}

FIRMS = Nodes(
    "circle",
    colour_range=(0, 4),
    assets={"Deposits": "deposits"},
    liabilities={"Loans": "debt", "Equity": "equity"},
    facts={"Output": "output", "Sold": "sold", "Price": "price", "Profit": "profit"},
)
BANKS = Nodes(
    "square",
    colour_range=(0, 24),
    size=1.15,
    assets={"Reserves": "reserves", "To firms": "firm_loans", "To banks": "interbank_loans"},
    liabilities={
        "Deposits": "deposits",
        "Advances": "advances",
        "From banks": "debt",
        "Equity": "equity",
    },
    facts={
        "Cap": "leverage_cap",
        "Limit": "leverage_limit",
        "Shortfall": "expected_shortfall",
        "Buffer": "buffer",
    },
    measures=MEASURES,
)
HOUSEHOLDS = Nodes(
    "triangle",
    colour="unemployment",
    colour_range=(0, 1),
    size=0.6,
    assets={"Deposits": "deposits"},
    facts={"Pay": "pay", "Budget": "budget", "Spent": "spent"},
)


def core_and_periphery(model: InterbankState) -> dict[str, Floats]:
    """Banks in the middle. Behind each lie the firms, then the households, that bank with it."""
    params = model.params
    core = core_size(params.connectivity, params.n_banks)
    return _places(core, params.n_banks, params.n_firms, params.n_households)


@lru_cache(maxsize=8)
def _places(core: int, banks: int, firms: int, households: int) -> dict[str, Floats]:
    rows = np.arange(banks)
    wedges = (rows * GOLDEN_TURN % 1).argsort().argsort()  # so that neighbouring rows lie apart
    inner = 0.88 * CORE * np.sqrt((rows + 0.5) / core)
    outer = (CORE + PERIPHERY) / 2

    def customers(count: int, radii: Floats) -> Floats:
        place, bank = np.divmod(np.arange(count), banks)
        across = (place + 0.5) / -(-count // banks)
        return _polar(radii[place % len(radii)], (wedges[bank] + across) / banks)

    return {
        "household": customers(households, np.array([0.94, 0.97, 1.0])),
        "firm": customers(firms, np.array([0.66, 0.76, 0.86, 0.71, 0.81])),
        "bank": _polar(np.where(rows < core, inner, outer), (wedges + 0.5) / banks),
    }


def _polar(radii: Floats, turns: Floats) -> Floats:
    return radii[:, None] * np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])


def _sheets(model: InterbankState) -> dict[str, dict[str, Any]]:
    """In whole units of money. The sums are worked out, to a thousandth."""
    return {
        instrument: {
            **{sector: round(held[sector], 0) if sector in held else "" for sector in SECTORS},
            "Sum": round(sum(held.values()), 3),
        }
        for instrument, held in balance_sheets(model).items()
    }


def _closed(model: InterbankState) -> Flags:
    return model.banks.values("failed")


def _short(model: InterbankState) -> Flags:
    return model.banks.values("short")


def _half(title: str, *series: str, smoothing: int = 1) -> Chart:
    return Chart(title, series, crises=True, half=True, smoothing=smoothing)


VIEW = View(
    charts=(
        Chart("Output", ("output",), crises=True),
        _half("Unemployment", "unemployment"),
        _half("Prices", "wage", "price"),
        _half("Credit", "credit"),
        _half("Hoarding", "hoarding", smoothing=10),
        _half("Interbank volume", "interbank_volume", smoothing=10),
        _half("Interbank rate", "interbank_rate", smoothing=10),
        _half("Expected shortfall", "expected_shortfall"),
        _half("Concentration k", "k", smoothing=10),
        _half("Leverage cap", "leverage_cap"),
        _half("Firm failures", "firm_failures", smoothing=10),
        Chart(
            "Bank failures",
            ("bank_failures_income", "bank_failures_firms", "bank_failures_interbank"),
            crises=True,
            labels=("income", "firms", "banks"),
            smoothing=20,
        ),
    ),
    nodes={"household": HOUSEHOLDS, "firm": FIRMS, "bank": BANKS},
    marks=(
        Mark("closed", "bank", _closed, "dashed"),
        Mark("short of liquidity", "bank", _short, "bar"),
    ),
    panels=(Table("Balance sheets", _sheets, "assets +, liabilities −", under_network=True),),
    cascades=True,
    output="output",
    slumps=SLUMPS,
    compared=("mean_output", "growth_sd", "slump_share", "mean_hoarding", "mean_bank_failures"),
    opening_period=600,
    window=500,
    speed=60,
    layouts={"Core and periphery": core_and_periphery},
    zones={"core": CORE, "periphery": PERIPHERY},
)
