import pytest

from creditnet.model import economy_class

SMALL = {
    "early-warning": {"n_firms": 60, "n_banks": 8},
    "policy": {"n_firms": 60, "n_banks": 8, "largest_share": 0.2},
    "accelerator": {"n_downstream": 60, "n_upstream": 20, "n_banks": 8},
    "supply-chain": {"paper_scenario": 2, "n_levels": 4, "firms_per_level": 12},
    "interbank": {"n_households": 180, "n_firms": 60, "n_banks": 12, "liquidation": True},
}


def maker(name):
    return lambda **given: economy_class(name)(**{"seed": 1, **SMALL[name], **given})


@pytest.fixture(params=SMALL)
def make(request):
    """Builds a small version of each economy in turn."""
    return maker(request.param)


@pytest.fixture(params=["early-warning", "policy"])
def make_lending(request):
    """The same, for the two economies whose banks `offer` and `lend`."""
    return maker(request.param)
