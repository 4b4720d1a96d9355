"""The accelerator economy's parameters and agents, as its markets see them."""

from typing import Any, ClassVar

from ...agents import AcceleratorBank, DownstreamFirm, Sector, UpstreamFirm
from ...agents.accelerator.parameters import AcceleratorParameters
from ..core.economy import Economy


class AcceleratorSectors(Economy):
    """Two kinds of firm, and banks."""

    params: AcceleratorParameters
    downstream: Sector[DownstreamFirm]
    upstream: Sector[UpstreamFirm]
    banks: Sector[AcceleratorBank]
    shock_toll: dict[str, dict[str, float]]
    """By kind of agent, the failures and bad debt from shocks since the last recorded row."""

    parameter_class = AcceleratorParameters
    stock_classes: ClassVar[tuple[type[Any], ...]] = (DownstreamFirm, UpstreamFirm, AcceleratorBank)
