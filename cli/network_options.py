"""Starting `run` or `batch` from the user's own network: the options, and what is said of it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .own_data import source
from .terminal import note

if TYPE_CHECKING:
    from ..model.core.starting_network import StartingNetwork

LoansOption = Annotated[
    str | None,
    typer.Option(
        "--loans",
        metavar="FILE",
        help="Start from your own network: a table of bank, firm, amount, or the word 'sample'.",
    ),
]
FirmsOption = Annotated[
    str | None,
    typer.Option("--firms", metavar="FILE", help="With --loans: a table of firms' id, equity."),
]
BanksOption = Annotated[
    str | None,
    typer.Option("--banks", metavar="FILE", help="With --loans: a table of banks' id, equity."),
]


class NetworkFiles:
    """The tables that were named, if any. Raises `InputError` if some are missing."""

    def __init__(
        self, loans: str | None, firms: str | None, banks: str | None, decimal: str | None
    ) -> None:
        from ..support.errors import InputError

        if loans is not None and source(loans, "loans") != loans:  # the sample has its own sides
            firms, banks = (loans if each is None else each for each in (firms, banks))
        typed = {"loans": loans, "firms": firms, "banks": banks}
        missing = [f"--{table}" for table, name in typed.items() if name is None]
        if missing and (len(missing) < len(typed) or decimal is not None):
            raise InputError(
                f"A starting network needs --loans, --firms and --banks; add {', '.join(missing)}."
            )
        self.names = [source(name, table) for table, name in typed.items() if name is not None]
        self._decimal = decimal
        self._notices: list[str] = []

    @property
    def paths(self) -> list[Path]:
        """The files that are read."""
        return [Path(os.path.expanduser(name)) for name in self.names]  # noqa: PTH111

    def read(self) -> "StartingNetwork | None":
        """Raises `InputError`. Notices wait for `tell_notices`, so that a refusal is one line."""
        if not self.names:
            return None
        from ..model.core.network_reader import read_network

        return read_network(*self.names, decimal=self._decimal, note=self._notices.append)

    def tell_notices(self) -> None:
        """Print, once, what the reader assumed, changed or left out."""
        while self._notices:
            note(f"Note: {self._notices.pop(0)}")


def network_lines(network: "StartingNetwork | None", money_unit: float | None) -> list[str]:
    """What was taken, and in what money the results are. Without a unit, it is not one number."""
    if network is None:
        return []
    sizes = {"firm": len(network.firms), "bank": len(network.banks), "loan": len(network.amounts)}
    firms, banks, loans = (f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in sizes.items())
    unit = (
        f"{network.firm_equity.mean():,.10g} / firm_start_equity"
        if money_unit is None
        else f"{money_unit:,.10g}"
    )
    return [
        f"Started from your network: {firms}, {banks} and {loans} "
        f"of {network.amounts.sum():,.10g} in all.",
        f"Money is rescaled: multiply the results' amounts by {unit} to get yours.",
        "There is no burn-in: the figures count from period 1.",
    ]
