"""The measures of systemic risk on users' own tables."""

from .results import DataResult
from .samples import sample_path

__all__ = ["DataResult", "sample_path"]
