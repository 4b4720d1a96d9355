"""What the economy declares for the page, the plots and the statistics."""

import numpy as np
import pytest

from creditnet.experiments.statistics import summarise
from creditnet.model import InterbankModel
from creditnet.model.interbank.view import CORE, PERIPHERY, core_and_periphery
from creditnet.viz.frames.charts import crisis_spans
from tests.interbank.support import small


@pytest.mark.parametrize(("connectivity", "core"), [(1, 5), (5, 33), (9, 47)])
def test_the_core_lies_inside_the_periphery_and_that_inside_the_firms(connectivity, core):
    places = core_and_periphery(InterbankModel(seed=1, connectivity=connectivity))
    banks, firms, households = (np.hypot(*places[k].T) for k in ("bank", "firm", "household"))
    assert banks[:core].max() < CORE < banks[core:].min()
    assert banks.max() < PERIPHERY < firms.min() <= firms.max() < households.min()


def test_slumps_are_spells_of_unemployment_and_not_crisis_years():
    model = small().run(8)
    model.datacollector.model_vars["unemployment"][:] = 0, 0.06, 0.2, 0.05, 0, 0, 0.1, 0.1
    assert crisis_spans(model, 1) == [(2, 3), (7, 8)]
    assert crisis_spans(model, 3) == [(3, 3), (7, 8)]
    found = summarise("interbank", model.series(), burn_in=2)
    assert found["slump_share"] == 0.5 and "crisis_probability" not in found
