"""What the page asks for each command: its files and its options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...own_data import DataResult, market_risk, stress, warn
from ...own_data.returns import HOLDS
from ...own_data.stress_tests import CLEARING, FUNDING_LOSS, METHODS
from ...support.errors import InputError
from ...support.table_reader.conventions import DATE_ORDERS

Typed = Mapping[str, str]


@dataclass(frozen=True)
class Slot:
    """A file. `name` is the function's argument."""

    name: str
    label: str
    hint: str
    sample: str


@dataclass(frozen=True)
class Option:
    """A text box, or with `choices` a menu. Left empty, the function's own default holds."""

    name: str
    label: str
    default: str = ""
    placeholder: str = ""
    choices: Sequence[tuple[str, str]] | None = None
    parse: Callable[[str], Any] = str
    applies: Callable[[Typed], bool] = lambda _: True


@dataclass(frozen=True)
class Form:
    """The first of the `slots` is needed before anything runs."""

    name: str
    command: str
    question: str
    invitation: str
    function: Callable[..., DataResult]
    slots: tuple[Slot, ...]
    options: tuple[Option, ...]

    def arguments(self, typed: Typed) -> dict[str, Any]:
        """The options that apply and are filled in, for the function."""
        given = [each for each in self.options if each.applies(typed) and typed[each.name].strip()]
        return {each.name: each.parse(typed[each.name].strip()) for each in given}


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _clearing(typed: Typed) -> bool:
    return typed["method"] == CLEARING


def _stress_firms(**arguments: Any) -> DataResult:
    if "firms" not in arguments:  # or the loans would be taken for interbank ones
        raise InputError("This needs a table of firms too, with the columns id, equity.")
    return stress(**arguments)


def _menu(unset: str, values: Sequence[str]) -> list[tuple[str, str]]:
    return [("", unset), *((each, each.replace("-", " ").capitalize()) for each in values)]


_DECIMAL = Option("decimal", "Decimal mark", choices=_menu("Detect", ("point", "comma")))
_DATES = Option("dates", "Order of dates", choices=_menu("Detect", DATE_ORDERS))

STRESS = Form(
    "Stress",
    "stress",
    "Which bank is dangerous?",
    "Drop a table of interbank loans and one of banks, and see whose failure spreads furthest.",
    stress,
    (
        Slot(
            "exposures", "Exposures", "lender, borrower, amount; a matrix; or totals", "exposures"
        ),
        Slot("banks", "Banks", "id, equity; or external assets and liabilities", "banks"),
    ),
    (
        Option("method", "Method", "debtrank", choices=list(METHODS.items())),
        Option("shock", "Shock", placeholder="none, or as in Oak; Elm=0.5", parse=_parts),
        Option("recovery", "Recovery", "0", applies=lambda typed: not _clearing(typed)),
        Option("external_recovery", "External recovery α", "1", applies=_clearing),
        Option("interbank_recovery", "Interbank recovery β", "1", applies=_clearing),
        _DECIMAL,
    ),
)
FIRMS = Form(
    "Firms",
    "stress",
    "What if firms fail?",
    "Drop tables of banks' loans to firms, of firms and of banks, and see how far losses spread.",
    _stress_firms,
    (
        Slot("exposures", "Loans to firms", "bank, firm, amount", "loans"),
        Slot("firms", "Firms", "id, equity", "firms"),
        Slot("banks", "Their banks", "id, equity", "banks"),
        Slot("interbank", "Interbank loans", "optional: lender, borrower, amount", "exposures"),
    ),
    (
        Option(
            "method",
            "Method",
            "debtrank",
            choices=[each for each in METHODS.items() if each[0] != CLEARING],
        ),
        Option("shock", "Shock", placeholder="none, or as in Mill; firms=0.02", parse=_parts),
        Option("recovery", "Recovery", "0"),
        Option("funding_loss", "Funding loss", str(FUNDING_LOSS)),
        _DECIMAL,
    ),
)
WARNING = Form(
    "Warning",
    "warn",
    "Does a series warn of crises?",
    "Drop a panel of countries and years, and see how well earlier years foretell its crises.",
    warn,
    (Slot("panel", "Panel", "country, year, crisis and a predictor", "panel"),),
    (
        Option("predictor", "Predictor column", placeholder="the one that is left", parse=_parts),
        Option("crisis", "Crisis column", placeholder="crisis"),
        Option("group", "Group column", placeholder="country"),
        Option("time", "Time column", placeholder="year"),
        Option("lags", "Lags", "5"),
        _DECIMAL,
        _DATES,
    ),
)
MARKET = Form(
    "Market",
    "market-risk",
    "Who falls with the market?",
    "Drop a table of dated returns, and see each institution's MES, LRMES, ΔCoVaR and SRISK.",
    market_risk,
    (
        Slot("returns", "Returns", "dates, the market, and a column per institution", "returns"),
        Slot("banks", "Balance sheets", "id, equity, debt; only for SRISK", "institutions"),
    ),
    (
        Option("market", "Market column", placeholder="market"),
        Option("holds", "The file holds", choices=_menu("Returns", HOLDS[1:])),
        Option("window", "Latest dates used", placeholder="all"),
        Option("capital_ratio", "Capital ratio", "0.08"),
        _DECIMAL,
        _DATES,
    ),
)
FORMS = {form.name: form for form in (STRESS, FIRMS, WARNING, MARKET)}
