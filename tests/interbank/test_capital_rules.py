"""Chapter 2: what the supervisor remembers and measures, and the caps that follow."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy.stats import kstest, truncnorm

from creditnet.agents.core import sector as sector_module
from creditnet.agents.interbank.capital import CAPITAL_RULES
from creditnet.analysis import fit_market, market_measures
from creditnet.model import CutEquity, FailLargest, InterbankModel
from creditnet.model.interbank import risk, risk_history, supervision
from tests.core.support import assert_same, refused, reloaded
from tests.interbank.support import economy, small

RULES = [name for name in CAPITAL_RULES if name != "baseline"]
BRIEF = {"return_window": 30, "shortest_window": 20, "stress_draws": 40, "liquidation": True}


def brief(**settings):
    return small(**{**BRIEF, **settings})


def test_every_rule_on_the_menu_is_defined():
    assert InterbankModel.parameter_class.declared()["capital_rule"].choices == (*CAPITAL_RULES,)


@pytest.mark.parametrize(
    ("rule", "caps"),
    [
        ("baseline", (24, 24, 24)),
        ("lrmes", (19.4, 12.5, 3.3)),
        ("debtrank-vulnerability", (19.4, 12.5, 3.3)),
        ("delta-covar", (18.514947, 16.616183, 24)),
        ("debtrank-impact", (18.514947, 16.616183, 24)),
    ],
)
def test_the_caps_of_three_banks(rule, caps):
    loans = [(0, 0, 100), (1, 1, 200), (2, 2, 60)]
    model = economy([1] * 3, [1] * 3, [10, 10, 5], loans, capital_rule=rule)
    banks, (vulnerability, impact) = model.banks.values, CAPITAL_RULES[rule]
    for name in supervision.MEASURES:
        banks(name)[:] = 0.77  # those that the rule does not name must not matter
    if vulnerability:
        banks(vulnerability)[:] = 0.2, 0.5, 0.9
        assert banks("capital_shortfall") == approx([0, 3.125, 1.8125])
    if impact:
        banks(impact)[:] = 0.01, 0.03, -0.02 * (impact == "delta_covar")
    model.set_leverage_caps()
    assert banks("leverage_cap") == approx(caps, abs=1e-6)


def test_a_closed_bank_neither_adds_to_the_shortfall_nor_shares_it():
    model = economy([1] * 2, [1] * 2, [5, 5], [(0, 0, 60), (1, 1, 60)], capital_rule="delta-covar")
    banks = model.banks.values
    banks("lrmes")[:], banks("delta_covar")[:], banks("failed")[1] = 0.9, 0.1, True
    model.set_leverage_caps()
    assert banks("leverage_cap")[0] == approx(1 / (1 / 24 + 1.8125 / 60))


def test_a_stress_test_reads_the_books():
    loans = [(0, 0, 40), (1, 0, 20), (1, 1, 20), (2, 1, 30)]
    model = economy([1] * 3, [20, 20, 1], [10, 8, 5], loans, [(0, 1, 5), (1, 2, 4)])
    # Bank 2 fails. Bank 1 loses half of its 5. Firm 2 loses 5% of its 70, and so 0.175 of its
    # equity, and bank 3 a fifth of that on its 30.
    impact = model.systemic_risk()["debtrank_impact"]
    assert impact.iloc[1] == approx((2.5 + 0.175 * 0.2 * 30) / 23)
    model.set(gradual_deposits=True)
    assert model.systemic_risk()["debtrank_impact"].iloc[1] > impact.iloc[1] + 0.001


@pytest.mark.parametrize(("mean", "sd"), [(-7.3, 1.5), (-20, 1), (5, 1)])
def test_firm_shocks_are_truncated_and_not_clipped(mean, sd):
    params = small(stress_log_mean=mean, stress_log_sd=sd).params
    logs = np.log(risk.firm_shocks(params, np.random.default_rng(1)).ravel())
    ends = (np.log([0.0001, 0.1]) - mean) / sd
    assert kstest(logs, truncnorm(*ends, mean, sd).cdf).pvalue > 0.01


@pytest.mark.parametrize(("mean", "bound"), [(-90, 0.0001), (90, 0.1)])
def test_a_mean_far_outside_the_bounds_gives_the_nearer_one(mean, bound):
    params = small(stress_log_mean=mean, stress_log_sd=0.1).params
    assert (risk.firm_shocks(params, np.random.default_rng(1)) == bound).all()


def test_returns_are_stored_in_order_and_crashes_are_left_out():
    model, own, market, crashes = brief(market_crash=0.2), [], [], 0
    for _ in range(70):
        banks = model.run(1).banks.values
        weights = banks("opening_equity") * banks("in_business")
        after = np.maximum(banks("equity_after_defaults"), 0)
        returns = np.divide(after, weights, out=np.ones(8), where=weights > 0) - 1
        if returns @ weights / weights.sum() < -0.2:
            crashes += 1
        else:
            own.append(returns)
            market.append(returns @ weights / weights.sum())
    assert crashes and len(own) > 30 and np.min(own) == -1
    stored = risk_history.returns(model)
    assert stored[0] == approx(np.array(own[-30:])) and stored[1] == approx(market[-30:])


def test_a_shock_counts_in_the_next_return_and_its_recoveries_are_kept():
    model = brief(market_crash=1).run(2)
    before, closed = model.banks.values("equity").copy(), model.banks.values("failed").copy()
    model.shock(FailLargest("bank"))
    assert risk_history.recovery_rates(model)[2][-1] == model.recoveries["deposits"][-1]
    latest = risk_history.returns(model.run(1))[0][-1]
    assert latest[before.argmax()] == approx(-1, abs=0.05)
    after = model.banks.values("equity_after_defaults")
    assert latest[~closed] == approx(after[~closed] / before[~closed] - 1)
    assert not latest[closed].any()


def test_only_the_latest_recovery_rates_are_kept():
    model, seen = brief(recovery_memory=5), []
    assert [each.tolist() for each in risk_history.recovery_rates(model)] == [[0.8], [0.5], [0.95]]
    for _ in range(60):
        seen += model.run(1).recoveries["loans"]
    assert len(seen) > 5
    assert sorted(risk_history.recovery_rates(model)[0]) == sorted(seen[-5:])


def test_between_refits_only_the_recursions_run():
    model = brief(capital_rule="lrmes", refit_interval=10, market_crash=1).run(20)
    assert not model.series()["lrmes"].any()
    fit = fit_market(*risk_history.returns(model))
    for refitted in (True, *[False] * 9):
        window = risk_history.returns(model)
        active = model.banks.values("past_business").sum(axis=1)
        expected = market_measures(*window, fit, periods_in_business=active, shortest=20).lrmes
        assert np.array_equal(model.systemic_risk()["lrmes"], expected) == refitted
        assert model.run(1).banks.values("leverage_cap") == approx(24 - 23 * expected)
    fresh = model.systemic_risk()["lrmes"].tolist()
    assert model.run(1).banks.values("lrmes").tolist() == fresh


def test_stress_tests_keep_their_intervals_unless_a_setting_changes():
    model, renewed = brief(measure_risk=True, impact_interval=7).run(1), []
    for period in range(2, 17):
        if period == 13:
            model.set(stress_log_mean=-5)
        fresh = model.systemic_risk()
        banks = model.run(1).banks.values
        renewed += [(period, n[9:12]) for n in risk.STRESS_TESTS if (banks(n) == fresh[n]).all()]
    assert renewed == [(6, "vul"), (8, "imp"), (11, "vul"), (13, "vul"), (13, "imp")]


@pytest.mark.parametrize("rule", CAPITAL_RULES)
def test_measuring_changes_nothing_else(rule):
    plain, watched = brief(capital_rule=rule).run(60), brief(capital_rule=rule, measure_risk=True)
    for _ in range(3):
        watched.run(20).systemic_risk()
    added = {*supervision.MEASURES, "market_shortfall", "network_shortfall", "unsettled_estimates"}
    others = [name for name in plain.recorded if name not in added]
    assert_frame_equal(plain.series()[others], watched.series()[others], check_exact=True)
    assert plain.streams.states() == watched.streams.states()
    assert watched.series()[list(supervision.MEASURES)].iloc[-1].all()


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_set_mid_run_binds_within_its_bounds(rule):
    baseline = brief(max_leverage=12).run(40)
    model = baseline.fork()
    model.set(capital_rule=rule)
    lowest = []
    for _ in range(60):
        caps = model.run(1).banks.values("leverage_cap")
        model.check()
        assert 1 <= caps.min() <= caps.max() <= 12
        lowest.append(caps.min())
    assert min(lowest) < 11
    assert not model.series()["credit"].equals(baseline.run(60).series()["credit"])
    model.set(capital_rule="baseline")
    last = model.run(1).series().iloc[-1]
    assert (last["leverage_cap"], last["lrmes"], last["debtrank_vulnerability"]) == (12, 0, 0)


@pytest.mark.parametrize("rule", RULES)
def test_copies_made_between_assessments_go_on_alike(rule, tmp_path):
    model = brief(capital_rule=rule).run(33)
    model.shock(CutEquity("bank", 0.2))
    copies = model.fork(), reloaded(model, tmp_path)
    model.run(30)
    for each in (*(each.run(30) for each in copies), model.to_scenario().run()):
        assert_same(model, each)


@pytest.mark.parametrize("rule", ["lrmes", "debtrank-impact"])
def test_rules_give_the_same_caps_agent_by_agent(rule, monkeypatch):
    by_column = brief(capital_rule=rule, max_leverage=12, impact_interval=1).run(25).series()
    assert by_column["leverage_cap"].min() < 12
    monkeypatch.setattr(sector_module, "runs_by_column", lambda cls, name: False)
    by_agent = brief(capital_rule=rule, max_leverage=12, impact_interval=1).run(25).series()
    assert_frame_equal(by_agent, by_column, rtol=1e-7)


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_outlives_the_failure_of_every_bank(rule):
    model = brief(capital_rule=rule, measure_risk=True).run(25)
    model.shock(CutEquity("bank", 1))
    assert model.systemic_risk()["closed"].all()
    model.run(10).check()
    assert model.period == 35


def test_a_new_economy_has_measures_and_says_that_they_rest_on_nothing():
    table = small().systemic_risk()
    assert table.index.tolist() == small().banks.get("unique_id")
    assert table["too_short"].all() and not table[list(supervision.MEASURES)].any(axis=None)


def test_settings_that_do_not_fit_are_refused():
    with refused("did you mean 'debtrank-impact'"):
        small(capital_rule="debtrank_impact")
    with refused(r"shortest_window \(50\) must be at most return_window"):
        small(return_window=30)
    large = small(n_households=3000, n_firms=3000, stress_draws=10_000)
    for call in (large.systemic_risk, lambda: large.set(capital_rule="debtrank-impact")):
        with refused("× stress_draws must be at most"):
            call()
