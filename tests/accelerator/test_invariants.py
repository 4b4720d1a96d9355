"""What holds whatever the parameters, and whichever way the rules are run."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from creditnet.agents import AcceleratorBank, DownstreamFirm, UpstreamFirm
from creditnet.agents.core.rules import runs_by_column
from creditnet.experiments.statistics import statistics_of
from creditnet.model import (
    AcceleratorModel,
    AccountingError,
    CutEquity,
    EconomyStopped,
    FailLargest,
    InputError,
    load,
)
from creditnet.viz.frames.charts import crisis_spans

SMALL = {"seed": 1, "n_downstream": 40, "n_upstream": 15, "n_banks": 6}
ECONOMIES = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 2**32),
        "n_downstream": st.integers(1, 30),
        "n_upstream": st.integers(1, 12),
        "n_banks": st.integers(1, 6),
        "output_scale": st.floats(1.01, 5),
        "returns_to_scale": st.floats(0.05, 0.99),
        "min_price": st.floats(0, 1),
        "interest": st.floats(1e-4, 0.5),
        "switching": st.floats(0, 1e5),
        "visible_share": st.floats(0.001, 1),
        "wage": st.floats(0.7, 1.5),
        "matching": st.sampled_from(["partner-choice", "random"]),
        "count_loss_once": st.booleans(),
    }
)


def test_every_failure_is_counted_and_replaced_through_periods_and_shocks():
    model = AcceleratorModel(**SMALL)
    founders = sum(map(len, model.sectors.values()))
    for kind in model.sectors:
        model.run(10).shock(FailLargest(kind))
        model.shock(CutEquity(kind, 0.9))
    model.step()
    series = model.series()
    assert series.trade_credit.to_numpy() == pytest.approx(0.5 * series.output)
    assert (series.drop(columns="growth") >= 0).all(axis=None)
    assert model.new_ids(0) - 1 == founders + series.filter(like="failures").sum(axis=None)


@settings(derandomize=True, database=None, deadline=None, max_examples=30)
@given(ECONOMIES)
def test_with_sound_books_survivors_gain_only_sales_less_wages(parameters):
    model = AcceleratorModel(**{**parameters, "count_loss_once": True})
    gaps = []

    def record():
        firms = model.downstream
        made = firms.values("price") @ firms.values("output")
        made -= firms.total("wage_bill") + model.upstream.total("wage_bill")
        # A failed firm books its debts as paid, although its lenders get nothing.
        unpaid = model.upstream.total("bad_debt") + model.banks.total("bad_debt")
        gaps.append((sum(each.total("profit") for each in model.sectors.values()), made - unpaid))
        AcceleratorModel.record(model)

    model.record = record
    model.run(10)
    profits, expected = zip(*gaps, strict=True)
    assert profits == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("sector", "column", "identity"),
    [
        ("downstream", "trade_credit", "what its borrower took"),
        ("upstream", "loan", "what its borrower took"),
        ("upstream", "lent", "repaid or written off"),
        ("bank", "bad_debt", "what was written off"),
        ("bank", "equity", "by profit alone"),
    ],
)
def test_check_notices_a_broken_book(sector, column, identity):
    model = AcceleratorModel(**SMALL).run(20)
    model.sectors[sector].values(column)[2] += 0.01
    with pytest.raises(AccountingError, match=identity):
        model.check()


def agent_by_agent(stock):
    """The same class with every rule wrapped in an unmarked method."""

    def unmarked(name):
        return lambda self, *args: getattr(stock, name)(self, *args)

    rules = [name for name in dir(stock) if getattr(getattr(stock, name), "array_safe", False)]
    slow = type(stock.__name__, (stock,), {name: unmarked(name) for name in rules})
    assert all(runs_by_column(stock, name) and not runs_by_column(slow, name) for name in rules)
    return slow


@pytest.mark.parametrize(
    "parameters", [{"switching": 100}, {"matching": "random", "count_loss_once": True}]
)
@pytest.mark.parametrize("share", [1, 0.5])
def test_rules_give_the_same_numbers_by_column_and_by_agent(parameters, share):
    classes = {
        f"{stock.kind}_class": {agent_by_agent(stock): share}
        for stock in (DownstreamFirm, UpstreamFirm, AcceleratorBank)
    }
    fast, slow = (AcceleratorModel(**SMALL, **parameters, **each) for each in ({}, classes))
    for model in (fast, slow):
        model.run(30).shock(FailLargest("downstream"))
        model.run(20)
    assert fast.series().upstream_failures.sum() > 0
    assert_frame_equal(fast.series(), slow.series(), check_exact=True)
    for kind, sector in fast.sectors.items():
        for name in sector.table.declared:
            assert (sector.values(name) == slow.sectors[kind].values(name)).all(), name


def test_a_fork_under_other_parameters_meets_the_same_draws():
    model = AcceleratorModel(**SMALL).run(10)
    twin = model.fork()
    twin.set(matching="random", min_price=0.1)
    twin.shock(FailLargest("upstream"))
    model.run(10), twin.run(10)
    assert not model.series().equals(twin.series())
    assert model.streams.states().items() <= twin.streams.states().items()


def test_a_run_saved_just_after_a_shock_goes_on_bit_for_bit(tmp_path):
    model = AcceleratorModel(**SMALL).run(30)
    model.shock(CutEquity("downstream", 1))
    model.save(tmp_path / "run.npz")
    loaded = load(tmp_path / "run.npz")
    loaded.check()
    assert_frame_equal(loaded.run(10).series(), model.run(10).series(), check_exact=True)


@pytest.mark.parametrize("rows", [slice(1, None), slice(None, None, -1), [0] * 80])
def test_a_file_without_one_link_per_borrower_is_refused(tmp_path, rows):
    model = AcceleratorModel(**SMALL).run(3)
    model.trade_credit.loans = model.trade_credit.loans[rows]
    model.save(tmp_path / "run.npz")
    with pytest.raises(InputError, match="does not give each borrower one lender"):
        load(tmp_path / "run.npz")


def test_collapse_and_runaway_are_flagged_and_overflow_stops():
    assert AcceleratorModel(**SMALL).run(100).flag is None
    assert "most downstream firms fail" in AcceleratorModel(**SMALL, wage=4).run(20).flag
    assert "Runaway" in AcceleratorModel(**SMALL, wage=0.3).run(100).flag
    with pytest.warns(EconomyStopped, match="exploded"):
        model = AcceleratorModel(**SMALL, wage=0.3, output_scale=1e200).run(20)
    assert np.isfinite(model.series()).all(axis=None)


def test_growth_is_measured_per_period_and_no_crisis_is_dated():
    statistics = statistics_of("accelerator")
    assert "crisis_probability" not in statistics
    assert statistics["growth_sd"].unit == "sd of per-period log growth"
    model = AcceleratorModel(**SMALL).run(10)
    model.shock(CutEquity("downstream", 0.9))
    assert crisis_spans(model.run(10), 1) == []


def test_the_books_balance_when_interest_dwarfs_the_loan():
    sizes = {"n_downstream": 1, "n_upstream": 2, "n_banks": 1}
    terms = {"returns_to_scale": 0.5, "min_price": 0, "interest": 0.5, "switching": 0}
    model = AcceleratorModel(seed=0, visible_share=1, count_loss_once=True, **sizes, **terms)
    model.run(16).shock(FailLargest("downstream"))
    model.shock(CutEquity("upstream", 1 - 1e-16))
    model.run(1).check()
    assert model.banks.total("lost_interest") > 1e6 * model.banks.total("lent") > 0
