"""Mesa agents whose methods are the papers' equations."""

from . import _before_mesa  # noqa: F401
from .accelerator.bank import AcceleratorBank
from .accelerator.downstream import DownstreamFirm
from .accelerator.upstream import UpstreamFirm
from .base import Agent
from .columns import Column
from .errors import InputError
from .interbank.bank import InterbankBank
from .interbank.central_bank import CentralBank
from .interbank.firm import InterbankFirm
from .interbank.government import Government
from .interbank.household import Household
from .interbank.union import Union
from .leverage.bank import Bank
from .leverage.firm import Firm
from .parameters import Parameters, Slider, parameter
from .policy.bank import PolicyBank
from .policy.firm import PolicyFirm
from .policy.policies import Policy
from .registry import register
from .rules import rule
from .sector import Sector
from .supply_chain.firm import ChainFirm

__all__ = [
    "AcceleratorBank",
    "Agent",
    "Bank",
    "CentralBank",
    "ChainFirm",
    "Column",
    "DownstreamFirm",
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
    "parameter",
    "register",
    "rule",
]
