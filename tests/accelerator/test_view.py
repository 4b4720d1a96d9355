"""What the dashboard is told to draw."""

import numpy as np
import pytest

from creditnet.model import AcceleratorModel, CutEquity, EarlyWarningModel, Fail, FailLargest
from creditnet.viz.frames.cascade import MAX_STEPS, cascade
from creditnet.viz.frames.network import credit_kinds, first_nodes, network
from tests.accelerator.test_equations import chain

LAYOUTS = AcceleratorModel.view.layouts


def path(model):
    steps = cascade(model, first_nodes(model))
    return sorted(zip(*(steps[name].tolist() for name in steps), strict=True))


def test_the_path_holds_the_losses_that_fell_a_lender_and_those_that_it_passes_on():
    firm, supplier, bank = range(3)
    both = [(firm, supplier, 3, 1), (firm, bank, 2.5, 1), (supplier, bank, 2.5, 2)]
    assert path(chain(luck=0)[0]) == both
    strong_bank = path(chain(luck=0, equity=(0.25, 0.25, 100))[0])
    assert [step[:2] for step in strong_bank] == [(firm, supplier), (supplier, bank)]
    assert path(chain(luck=0, equity=(0.25, 100, 100))[0]) == []


def test_a_huge_cascade_is_cut_to_its_largest_steps_and_other_economies_have_none():
    model = AcceleratorModel(seed=1).run(20)
    model.shock(CutEquity("downstream", 1))
    amounts = cascade(model, first_nodes(model))["amount"]
    assert len(amounts) == MAX_STEPS
    largest = max(market.write_offs["amount"].max() for market in model.markets)
    assert amounts[-1] == pytest.approx(largest)
    other = EarlyWarningModel(seed=1, n_firms=5, n_banks=2)
    assert cascade(other, first_nodes(other)) is None


@pytest.mark.parametrize("layout", LAYOUTS)
def test_three_tiers_and_two_kinds_of_credit(layout):
    model = AcceleratorModel(seed=1).run(20)
    picture = network(model, LAYOUTS[layout])
    downstream, upstream, banks = np.split(picture["y"], [500, 750])
    assert -1 <= banks.min() < banks.max() < upstream.min() < upstream.max() < downstream.min()
    links = picture["links"]
    assert credit_kinds(model) == ["bank loan", "trade credit"]
    assert ((links["creditor"] < 750) == (links["kind"] == 1)).all()


def test_a_failed_firm_is_shown_below_the_supplier_that_it_owed():
    model = AcceleratorModel(seed=1).run(20)
    firm = next(
        each for each in model.downstream if each.lenders.select(lambda x: x.kind != "bank")
    )
    supplier = model.trade_credit.loans["creditor"][firm.row]
    model.shock(Fail(firm))
    places = LAYOUTS["By supplier"](model)
    assert places["downstream"][firm.row, 0] == places["upstream"][supplier, 0]


def test_shocks_name_their_victims_in_words():
    assert str(FailLargest("upstream")) == "the largest upstream firm fails"
    assert str(FailLargest("bank")) == "the largest bank fails"
