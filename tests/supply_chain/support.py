import numpy as np

from creditnet.model import Fail, SupplyChainModel

NO_CHANCE = {"price_range": 0, "loss_chance": 0}


def chain(levels=3, width=5, **settings):
    return SupplyChainModel(**{"seed": 1, "n_levels": levels, "firms_per_level": width, **settings})


def grid(model, name):
    """An attribute as levels × positions."""
    return np.array(model.firms.values(name)).reshape(model.params.n_levels, -1)


def amounts(model, name):
    """The same for an amount, in the paper's units."""
    return grid(model, name) * 10**model.log_unit


def fail(model, level, position):
    model.shock(Fail(grid(model, "serial")[level - 1, position]))


def history(model, periods, name="bankrupt"):
    return np.array([grid(model.run(1), name) for _ in range(periods)])
