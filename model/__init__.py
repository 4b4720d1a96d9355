"""The economies, and what runs, changes and keeps them."""

from ..agents import InputError, Policy, register
from .accounts import AccountingError
from .early_warning.model import EarlyWarningModel
from .economy import Economy, EconomyStopped
from .interventions import Intervention
from .policy.model import PolicyModel
from .saving import load
from .scenario import Scenario, economies, economy_class
from .series import SeriesTable
from .shocks import CutEquity, Fail, FailLargest, Shock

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
    "economies",
    "economy_class",
    "load",
    "register",
]
