"""What the policy economy is made of, as its series and its view see it."""

from ...agents import PolicyBank, PolicyFirm, Sector
from ...agents.policy.parameters import PolicyParameters
from ..early_warning.leverage_economy import LeverageEconomy
from .market import PolicyMarket


class PolicyState(LeverageEconomy):
    """The early-warning economy's parts, each in the policy paper's version."""

    params: PolicyParameters  # pyright: ignore[reportIncompatibleVariableOverride]
    firms: Sector[PolicyFirm]  # pyright: ignore[reportIncompatibleVariableOverride]
    banks: Sector[PolicyBank]  # pyright: ignore[reportIncompatibleVariableOverride]
    credit_market: PolicyMarket  # pyright: ignore[reportIncompatibleVariableOverride]

    parameter_class = PolicyParameters
    stock_classes = (PolicyFirm, PolicyBank)
    market_class = PolicyMarket
