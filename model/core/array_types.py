"""Short names for the kinds of array that markets pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]
Rows = NDArray[np.intp]
Loans = NDArray[Any]
"""A ledger's table, with a record for each link."""
