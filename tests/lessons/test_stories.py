"""What each lesson says happens in its run, and its general point holds on seeds that nobody chose.

Those seeds count up from 101. A general point needs its whole 95% interval on the claimed side.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.stats import spearmanr

from creditnet import analysis
from creditnet.model import Fail, FailLargest, Scenario, economies
from creditnet.model.interbank import live_risk
from creditnet.viz.lessons.reader import stock_lessons
from tests.lessons.support import Reading

STORIES = {}


def story(name):
    return lambda check: STORIES.setdefault(name, check)


@pytest.mark.slow
@pytest.mark.parametrize("name", stock_lessons())
def test_a_lesson_tells_the_truth(name):
    reading = Reading(name)
    STORIES[name](reading)
    reading.finish()


def test_every_economy_has_a_lesson_that_asks_runs_and_points():
    lessons = stock_lessons().values()
    taught = [each.scenario.economy for each in lessons]
    stock = {name for name, cls in economies().items() if cls.__module__.startswith("creditnet.")}
    assert set(taught) == stock
    assert taught.count("early-warning") >= 2
    for lesson in lessons:
        assert any(step.question for step in lesson.steps)
        assert lesson.steps[-1].period > lesson.scenario.periods
        assert all(step.look for step in lesson.steps)


def runs(scenario, count, **parameters):
    """The scenario at its last period, from each of `count` seeds."""
    for seed in range(101, 101 + count):
        yield replace(scenario, seed=seed, parameters={**scenario.parameters, **parameters}).run()


def surely_positive(values):
    return analysis.mean_interval(np.asarray(values, float)).low > 0


def equity_of(model, kind):
    return model.sectors[kind].values("equity")


def shaded(reading, period):
    return any(first <= period <= last for first, last in reading.frame["branches"][0]["crises"])


@cache
def early_warning_years():
    """Annual output, k and firm leverage after the burn-in, with a row per seed."""
    tables = [each.series()[100:] for each in runs(Scenario("early-warning", periods=500), 40)]
    names = "output", "k", "firm_leverage"
    return [analysis.annual([table[name] for table in tables]) for name in names]


@story("concentration")
def concentration(r):
    calm = r.series.iloc[-1]
    ringed = r.model.view.marks[0].rows(r.model)
    r.says(f"the {len(ringed)} biggest", f"all {len(r.model.banks)} banks", f"it is {calm.k:.2f}")
    assert not r.frame["alarm"]["on"]

    r.next()
    boom, firms = r.series.iloc[-1], r.model.firms.values("output")
    r.answer_was("Rise, as a few banks pull ahead")
    r.says(f"from {calm.output:.0f} to {boom.output:.0f}, and k to {boom.k:.2f}")
    r.says(f"makes {firms.max() / firms.sum():.0%}")
    assert boom.k > calm.k and r.frame["alarm"]["on"]
    giant, twin = equity_of(r.model, "firm").argmax(), r.model.fork()
    assert giant == firms.argmax()
    fell, before = 195, equity_of(twin.run(2), "firm")[giant]
    blow = 1 - equity_of(twin.run(1), "firm")[giant] / before
    assert twin.period == fell

    r.next()
    r.answer_was("Much lower")
    output, worst = r.series.output, r.series.bad_debt.loc[fell:].idxmax()
    assert r.model.period == 192 + 2 * 4 and output.iloc[-1] < 0.75 * boom.output
    assert output[fell + 1] < 0.8 * output[fell]
    assert r.series.firm_leverage[fell + 1] > 2 * calm.firm_leverage
    before = equity_of(twin.run(worst - 1 - fell), "bank").copy()
    bank = before.argmax()
    lost = 1 - equity_of(twin.run(1), "bank")[bank] / before[bank]
    lent = twin.banks.values("new_loans")[bank]
    r.says(f"In period {fell}", f"lost {blow:.0%} of its equity")
    r.says(f"period {worst} bad debt reached {r.series.bad_debt[worst]:.0f}, and took {lost:.0%}")

    r.next()
    r.answer_was("It shrinks with its equity")
    assert twin.run(1).banks.values("new_loans")[bank] < lent / 2
    assert r.series.new_credit.iloc[-1] < r.series.new_credit[worst] / 2
    r.says(f"Output is {r.series.output.iloc[-1]:.0f}, against {boom.output:.0f}")
    assert shaded(r, worst)
    assert r.series.k.loc[172:].idxmax() > fell and r.series.k.iloc[-1] < boom.k

    r.next()
    output, k, _ = early_warning_years()
    eve, crash = k[:, :-1], analysis.crash_years(output)[:, 1:]
    assert surely_positive(
        [a[b].mean() - a.mean() for a, b in zip(eve, crash, strict=True) if b.any()]
    )
    r.says(f"Over {len(k)} other seeds, k averaged {eve[crash].mean():.2f}")
    r.says(f"and {k.mean():.2f} in all years", f"Yet {(eve[crash] < 0.5).mean():.0%} of crashes")


@story("false-alarms")
def false_alarms(r):
    first, true = r.model.period, r.series.k.tail(4).mean()
    assert r.frame["alarm"]["on"]
    r.says(f"reaches {r.display.alarm_level}", f"at {true:.2f}")

    r.next()
    r.answer_was("Yes")
    yearly = r.series.output.rolling(4).mean()
    output = yearly.loc[first : first + 12]
    assert shaded(r, first + 12)
    r.says(f"fell by {1 - output.loc[output.idxmax() :].min() / output.max():.0%}")

    r.next()
    second, false = r.model.period, r.series.k.tail(4).mean()
    assert r.frame["alarm"]["on"] and false > true
    r.says(f"averaged {false:.2f}")

    r.next()
    r.answer_was("No")
    yearly = r.series.output.rolling(4).mean()
    assert not any(shaded(r, period) for period in range(second, r.model.period + 1))
    r.says(f"was {yearly[second + 12] / yearly[second] - 1:.0%} higher")

    r.next()
    output, k, leverage = early_warning_years()
    crisis, k, leverage = analysis.crisis_ahead(output), k[:, :-3], leverage[:, :-3]
    usual, strict = analysis.alarm_table(k, crisis, [0.5, 0.7]).itertuples()
    r.answer_was("Fewer than half")
    assert surely_positive(((k >= 0.5) & ~crisis).sum(axis=1) - ((k >= 0.5) & crisis).sum(axis=1))
    assert analysis.auroc_interval(k, crisis).low > 0.5
    r.says(f"Over {len(k)} other seeds, a crisis lay ahead in {crisis.mean():.0%}")
    r.says(f"on in {usual.hit_ratio:.0%} of those", f"only {usual.false_alarm_ratio:.0%}")
    r.says(f"followed just {usual.crisis_probability:.0%}")

    r.next()
    r.answer_was("It is right more often, but misses more")
    assert strict.crisis_probability > usual.crisis_probability
    assert strict.hit_ratio < usual.hit_ratio
    r.says(f"At {r.display.alarm_level}, a crisis follows {strict.crisis_probability:.0%}")
    r.says(f"only {strict.hit_ratio:.0%}")
    assert r.series.k.rolling(4).mean().loc[first - 12 :].max() < r.display.alarm_level
    assert analysis.auroc(leverage, crisis) >= analysis.auroc(k, crisis)


def volatility(output):
    return analysis.growth(analysis.annual(output)).std()


@story("leverage-cap")
def leverage_cap(r):
    start = r.model.period
    r.says(f"over {r.model.params.leverage_cap:.0f} times")

    r.next()
    r.answer_was("The economy without it")
    top, free, capped = r.model.period, r.baseline.output.iloc[-1], r.series.output.iloc[-1]
    assert free > capped and r.model.firms.values("barred").any()
    r.says(f"output is {free:.0f}, and with it {capped:.0f}")

    r.next()
    r.answer_was("The economy with the cap")
    assert r.series.output[top + 1] > max(capped, r.baseline.output[top + 1])
    r.says(f"fell by {1 - r.baseline.output[top + 1] / free:.0%} in one quarter")

    r.next()
    r.answer_was("Steadier but lower")
    (_, *means), (_, *swings), _ = r.frame["difference"]["rows"]
    assert r.model.period - start == 17 * 4 and swings[1] < swings[0] / 2
    r.says(f"output is {1 - means[1] / means[0]:.0%} lower")

    r.next()
    pairs = []
    for model in runs(r.lesson.scenario, 20):
        twin = model.fork()
        twin.set(policy="permanent")
        pairs.append([each.run(68).series().output[start:] for each in (model, twin)])
    free, capped = np.array([[volatility(each) for each in pair] for pair in pairs]).T
    cost = [1 - after.mean() / before.mean() for before, after in pairs]
    assert surely_positive(free - capped) and surely_positive(cost)
    r.says(f"Over {len(pairs)} other seeds, the cap made growth steadier in {sum(capped < free)}")
    r.says(f"swings by {1 - capped.mean() / free.mean():.0%}, and cost {np.mean(cost):.0%}")


def toll(model, rank):
    """Whether a downstream firm's failure brings down a supplier, and a bank."""
    twin = model.fork()
    twin.shock(FailLargest("downstream", rank))
    return [twin.shock_toll[kind]["failed"] for kind in ("upstream", "bank")]


@story("accelerator")
def accelerator(r):
    firms, row = r.model.downstream, r.display.selection.row
    assert row == firms.values("equity").argmax() and firms.values("loan")[row] == 0
    share = firms.values("output")[row] / firms.total("output")
    r.says(f"largest of {len(firms)}, and makes {share:.0%}")

    r.next()
    r.answer_was("Its supplier, and a bank")
    assert toll(r.original, 1) == [1, 1]
    (bill,), (loan,) = r.model.trade_credit.write_offs, r.model.upstream_loans.write_offs
    assert bill["creditor"] == loan["debtor"]
    r.says(f"supplier lost {bill['amount']:.0f}", f"then lost {loan['amount']:.0f}")

    r.next()
    r.answer_was("No")
    gap = 1 - r.series.output / r.baseline.output
    r.says(f"fell {gap[301]:.0%} short at once, and is still {gap.iloc[-1]:.0%} short")
    for name in ("upstream_bad_debt", "bank_bad_debt"):
        assert r.series[name][301] > 10 * r.series[name].loc[302:].max()

    r.next()
    r.answer_was("Nobody")
    assert toll(r.original, 250) == [0, 0] and len(r.model.trade_credit.write_offs) == 1
    r.says(f"Some {r.baseline.downstream_failures.mean():.0f} downstream")

    r.next()
    tolls = np.array([[toll(each, 1), toll(each, 250)] for each in runs(r.lesson.scenario, 30)]) > 0
    (supplier, bank), (middling, _) = tolls.sum(axis=0)
    assert surely_positive(tolls[:, 0, 0].astype(int) - tolls[:, 1, 0])
    assert surely_positive(tolls[:, 0, 1]) and r.model.params.count_loss_once
    r.says(f"Over {len(tolls)} other seeds", f"down in all {supplier}, and a bank in {bank}")
    r.says(f"middling firm took its supplier down in {middling}")


@story("avalanche")
def avalanche(r):
    r.says(f"through {r.model.params.n_levels} levels")
    assert r.series.firm_failures.sum() == 0

    r.next()
    r.answer_was("None")
    assert r.series.firm_failures.sum() == 1 and not r.model.firms.values("failed").any()

    r.next()
    r.answer_was("Suppliers, above it")
    levels = r.model.firms.values("bankrupt").reshape(5, -1).sum(axis=1)
    assert levels[2:].tolist() == [1, 0, 0]
    r.says(
        f"its {levels[1]} suppliers", f"their {levels[0]} suppliers: {levels.sum()} bankruptcies"
    )

    r.next()
    calm = r.model.period
    assert r.series.firm_failures.sum() == 1 + levels.sum()

    r.next()
    r.answer_was("Over a hundred")
    since = r.series.loc[calm + 1 :]
    assert since.firm_failures.sum() > 101
    assert since.primary_failures.sum() > 5 and since.retail_failures.sum() > 0
    r.says(f"{since.firm_failures.sum():.0f} bankruptcies in {len(since)} periods")
    r.says(f"of {len(r.model.firms)} places")

    r.next()
    published = Scenario("supply-chain", periods=150)
    delayed, advance = (
        np.array([each.series()[50:][names].mean() for each in runs(published, 20, payment=terms)])
        for names in [["largest_avalanche", "unpaid_failures", "firm_failures"]]
        for terms in ("delayed", "advance")
    )
    larger = delayed[:, 0] - advance[:, 0]
    assert surely_positive(larger) and (advance[:, 2] > delayed[:, 2] / 2).all()
    r.says(f"Over {len(larger)} seeds", f"averaged {delayed[:, 0].mean():.1f} firms")
    r.says(f"and {advance[:, 0].mean():.1f} with", f"in all {sum(larger > 0)}")


def since_300(model):
    means = model.series()[300:].mean()
    means["unmet"] = 1 - means.interbank_volume / means.interbank_demand
    return means


@story("interbank-links")
def interbank_links(r):
    dense = replace(r.lesson.scenario, parameters=r.lesson.steps[1].set).build()
    few, many = (int(each.interbank_network.sum()) // 2 for each in (r.model, dense))
    r.says(f"{few} links among {len(r.model.banks)} banks", f"twin with {many:,}")

    r.next()
    r.answer_was("Fewer")
    few, many = since_300(r.original), since_300(r.model)
    assert many.short_banks < few.short_banks and many.unmet < few.unmet
    r.says(f"Since period 300, an average of {few.short_banks:.1f}", f"and {many.short_banks:.1f}")
    r.says(f"from {few.unmet:.0%} to {many.unmet:.0%}")

    r.next()
    r.answer_was("More")
    for name in ("interbank_losses", "interbank_volume", "expected_shortfall"):
        assert many[name] > few[name]
    r.says(f"cost {few.interbank_losses:.1f} a period", f"and {many.interbank_losses:.1f}")

    r.next()
    r.answer_was("Hardly anything")
    assert abs(many.output / few.output - 1) < 0.02
    r.says(f"since period 300 is {few.output:,.0f}", f"and {many.output:,.0f}")

    r.next()
    whole = replace(r.lesson.scenario, periods=r.model.period)
    few, many = ([since_300(each) for each in runs(whole, 10, connectivity=d)] for d in (1, 9))

    def rise(name):
        return np.array([b[name] - a[name] for a, b in zip(few, many, strict=True)])

    assert surely_positive(-rise("short_banks")) and surely_positive(rise("interbank_losses"))
    assert surely_positive(rise("expected_shortfall")) and surely_positive(rise("interbank_volume"))
    assert abs(rise("output").mean()) < 0.01 * few[0].output
    r.says(f"Over {len(few)} other seeds", f"short banks in {sum(rise('short_banks') < 0)}")
    r.says(f"losses in {sum(rise('interbank_losses') > 0)}", "less than 1%")


def bank_scores(model):
    """Equity, deposits, vulnerability and impact, and the open banks' numbers."""
    banks = model.banks
    stress = [live_risk.scores(f"debtrank_{name}", model) for name in ("vulnerability", "impact")]
    columns = np.array([banks.values("equity"), banks.values("deposits"), *stress])
    return *columns[:, ~banks.values("failed")], banks.values("serial")[~banks.values("failed")]


def creditors_loss(model, bank):
    twin = model.fork()
    twin.shock(Fail(int(bank)))
    return twin.run(1).series()[["deposit_losses", "interbank_losses"]].iloc[-1].sum()


@story("systemic-bank")
def systemic_bank(r):
    equity, deposits, vulnerability, impact, number = bank_scores(r.model)
    rich, frail, grave = equity.argmax(), vulnerability.argmax(), impact.argmax()
    assert len({rich, frail, grave}) == 3 and r.display.selection.unique_id == number[rich]
    r.says(f"supervise {len(r.model.banks)} banks", f"Bank {number[rich]} is selected")
    r.says(f"most equity, {equity[rich]:.0f}", f"deposits of {deposits[rich]:.0f}")

    r.next()
    assert r.frame["branches"][0]["ranking"]["node"][0] == r.frame["selected"]
    r.says(f"Bank {number[frail]} comes first, and would lose {vulnerability[frail]:.0%}")

    r.next()
    r.answer_was("No")
    assert r.frame["branches"][0]["ranking"]["node"][0] == r.frame["selected"]
    r.says(f"Bank {number[grave]} leads with {impact[grave]:.0%}", f"scores {impact[rich]:.0%}")
    r.says(f"less equity, {equity[grave]:.0f}, but holds deposits of {deposits[grave]:,.0f}")

    r.next()
    small = (r.series - r.baseline).iloc[-1]
    r.says(f"bank {number[rich]} has failed", f"lack {r.model.params.shock_depth:.0%}")
    r.says(f"lose {small.deposit_losses:.0f} more")
    (owed,) = r.original.banks.values("debt")[r.original.banks.values("serial") == number[grave]]

    r.next()
    large = (r.series - r.baseline).iloc[-1]
    r.says(f"bank {number[grave]} has failed", f"lose {large.deposit_losses:.0f} more")
    r.says(f"{large.deposit_losses / small.deposit_losses:.0f} times")
    r.answer_was("Several times as much")
    assert large.deposit_losses > 3 * small.deposit_losses
    assert owed == 0

    r.next()
    same, ranks, extra = [], [], []
    for model in runs(r.lesson.scenario, 20):
        equity, deposits, vulnerability, impact, number = bank_scores(model)
        same.append([each.argmax() == impact.argmax() for each in (equity, vulnerability)])
        ranks.append([spearmanr(impact, each)[0] for each in (deposits, equity, vulnerability)])
        rich, grave = (creditors_loss(model, number[each.argmax()]) for each in (equity, impact))
        extra.append(grave - rich)
    (richest, frailest), (owes, owns, frailty) = np.sum(same, axis=0), np.transpose(ranks)
    assert surely_positive(owes - owns) and abs(frailty.mean()) < 0.2
    r.says(f"Over {len(same)} others", f"richest in {richest}, and the most fragile in {frailest}")
    # Their mean is not clearly above 0, so the lesson does not teach that it is.
    r.says(f"in only {sum(each > 0 for each in extra)} of the {len(extra)}")
    r.says(f"correlation {owes.mean():.1f}", f"equity ({owns.mean():.1f})")
    r.says(f"vulnerability ({round(frailty.mean(), 1) + 0:.1f})".replace("-", "−"))
