"""The economies, and what runs, changes and keeps them."""

from ..agents import Policy, register
from ..support.errors import InputError, UsageWarning
from .accounts import AccountingError
from .core.economy import Economy
from .core.economy_names import economies, economy_class
from .core.interventions import Intervention
from .core.saving import load
from .core.scenario import Scenario
from .core.series import SeriesTable
from .core.shocks import CutEquity, Fail, FailLargest, Shock
from .core.steered_model import EconomyStopped
from .early_warning.model import EarlyWarningModel
from .policy.model import PolicyModel

# Economies are listed in the order of their import, which starts with the early-warning one.
# isort: split
from .accelerator.model import AcceleratorModel
from .supply_chain.model import SupplyChainModel

# isort: split
from .interbank.model import InterbankModel

__all__ = [
    "AcceleratorModel",
    "AccountingError",
    "CutEquity",
    "EarlyWarningModel",
    "Economy",
    "EconomyStopped",
    "Fail",
    "FailLargest",
    "InputError",
    "InterbankModel",
    "Intervention",
    "Policy",
    "PolicyModel",
    "Scenario",
    "SeriesTable",
    "Shock",
    "SupplyChainModel",
    "UsageWarning",
    "economies",
    "economy_class",
    "load",
    "register",
]
