"""Mesa agents whose methods are the papers' equations."""

from ..support.errors import InputError, UsageWarning
from ..support.registry import register
from .accelerator.bank import AcceleratorBank
from .accelerator.downstream import DownstreamFirm
from .accelerator.upstream import UpstreamFirm
from .core.agent import Agent
from .core.columns import Column
from .core.draws import Draw
from .core.parameters import Parameters, Slider, parameter
from .core.rules import rule
from .core.sector import Sector
from .early_warning.bank import Bank
from .early_warning.firm import Firm
from .interbank.bank import InterbankBank
from .interbank.central_bank import CentralBank
from .interbank.firm import InterbankFirm
from .interbank.government import Government
from .interbank.household import Household
from .interbank.union import Union
from .policy.bank import PolicyBank
from .policy.firm import PolicyFirm
from .policy.policies import Policy
from .supply_chain.firm import ChainFirm

__all__ = [
    "AcceleratorBank",
    "Agent",
    "Bank",
    "CentralBank",
    "ChainFirm",
    "Column",
    "DownstreamFirm",
    "Draw",
    "Firm",
    "Government",
    "Household",
    "InputError",
    "InterbankBank",
    "InterbankFirm",
    "Parameters",
    "Policy",
    "PolicyBank",
    "PolicyFirm",
    "Sector",
    "Slider",
    "Union",
    "UpstreamFirm",
    "UsageWarning",
    "parameter",
    "register",
    "rule",
]
