"""Mesa agents whose methods are the papers' equations."""

from .base import Agent
from .columns import Column
from .errors import InputError
from .leverage.bank import Bank
from .leverage.firm import Firm
from .parameters import Parameters, Slider, parameter
from .policy.bank import PolicyBank
from .policy.firm import PolicyFirm
from .policy.policies import Policy
from .registry import register
from .rules import rule
from .sector import Sector

__all__ = [
    "Agent",
    "Bank",
    "Column",
    "Firm",
    "InputError",
    "Parameters",
    "Policy",
    "PolicyBank",
    "PolicyFirm",
    "Sector",
    "Slider",
    "parameter",
    "register",
    "rule",
]
