"""Mesa agents whose methods are the papers' equations."""

from .accelerator.bank import AcceleratorBank
from .accelerator.downstream import DownstreamFirm
from .accelerator.upstream import UpstreamFirm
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
    "AcceleratorBank",
    "Agent",
    "Bank",
    "Column",
    "DownstreamFirm",
    "Firm",
    "InputError",
    "Parameters",
    "Policy",
    "PolicyBank",
    "PolicyFirm",
    "Sector",
    "Slider",
    "UpstreamFirm",
    "parameter",
    "register",
    "rule",
]
