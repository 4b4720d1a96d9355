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

__all__ = [
    "AccountingError",
    "CutEquity",
    "EarlyWarningModel",
    "Economy",
    "EconomyStopped",
    "Fail",
    "FailLargest",
    "InputError",
    "Intervention",
    "Policy",
    "PolicyModel",
    "Scenario",
    "SeriesTable",
    "Shock",
    "economies",
    "economy_class",
    "load",
    "register",
]
