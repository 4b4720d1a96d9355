"""What the tests of the core share."""

from contextlib import contextmanager

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from creditnet.model import EarlyWarningModel, InputError, load


def small(cls=EarlyWarningModel, **settings):
    return cls(**{"seed": 1, "n_firms": 40, "n_banks": 6, **settings})


def assert_same(one, other):
    """The same history and the same state, bit for bit."""
    assert (one.period, one.params, one.stop_reason) == (
        other.period,
        other.params,
        other.stop_reason,
    )
    assert_frame_equal(one.series(), other.series(), check_exact=True)
    for kind, sector in one.sectors.items():
        twin = other.sectors[kind]
        for name in {*sector.table, *twin.table}:
            np.testing.assert_array_equal(sector.values(name), twin.values(name), err_msg=name)
    for ledger, twin in zip(one.ledgers, other.ledgers, strict=True):
        for name in ledger.ARRAYS:
            assert getattr(ledger, name).tolist() == getattr(twin, name).tolist()


def reloaded(model, folder):
    model.save(folder / "run.npz")
    return load(folder / "run.npz")


@contextmanager
def refused(match):
    """An `InputError` of one line."""
    with pytest.raises(InputError, match=match) as caught:
        yield
    assert "\n" not in str(caught.value)
