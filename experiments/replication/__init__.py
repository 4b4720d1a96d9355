"""Each paper's claims, tested. A study is declared with the names below; see `study.py`."""

from .claims import OWN_CHECK, Claim, Plate, Section, Sheet
from .experiment import Experiment, Run
from .folder import replicate
from .measures import exact, pooled
from .results import Results, Runs, shared
from .study import Study, register_study
from .tolerances import Above, Below, Insignificant, Near, Negligible, Tolerance

__all__ = [
    "OWN_CHECK",
    "Above",
    "Below",
    "Claim",
    "Experiment",
    "Insignificant",
    "Near",
    "Negligible",
    "Plate",
    "Results",
    "Run",
    "Runs",
    "Section",
    "Sheet",
    "Study",
    "Tolerance",
    "exact",
    "pooled",
    "register_study",
    "replicate",
    "shared",
]
