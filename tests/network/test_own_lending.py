"""Users' `choose_lenders`, `offer` and `lend`, and the sliders for who lends to whom."""

import numpy as np
import pytest
from pytest import approx

from creditnet.agents import Bank, Column, DownstreamFirm, Firm, UpstreamFirm, register
from creditnet.model import AcceleratorModel, EarlyWarningModel, PolicyModel, load
from tests.core.support import assert_same, refused


def own(make, kind, **methods):
    """A subclass of the economy's stock firm or bank."""
    return type("Own", (make().sectors[kind].stock,), methods)


def quarters(model, count=15):
    """Each quarter's new loans as (bank, firm, amount) by row, with the books checked."""
    for _ in range(count):
        model.run(1).check()
        loans = model.credit_market.loans
        yield loans[loans["new"] > 0][["creditor", "debtor", "new"]].tolist()


def test_a_list_governs_every_new_loan_of_those_who_have_one(make_lending):
    def choose_lenders(self, banks):
        assert sorted(bank.row for bank in banks) == list(range(8))
        assert set(banks[: len(self.debts)]) == set(self.debts)
        return [bank for bank in banks if bank.row % 2 == self.model.period % 2]

    picky = own(make_lending, "firm", choose_lenders=choose_lenders)
    model = make_lending(firm_class={picky: 0.5})
    in_step = {True: set(), False: set()}
    for loans in quarters(model):
        for bank, firm, _ in loans:
            in_step[isinstance(model.firms[firm], picky)].add(bank % 2 == model.period % 2)
    assert in_step == {True: {True}, False: {True, False}}


def test_a_list_brings_no_advantage_when_credit_is_short():
    listing = type("Own", (Firm,), {"choose_lenders": lambda self, banks: banks})
    model = EarlyWarningModel(seed=1, firm_class={listing: 0.5})
    model.firms.values("demand")[:] = 1.0
    model.banks.values("supply")[:] = 4.0  # for 200 of the 500
    model.grant_credit()
    theirs = sum(firm.new_loans for firm in model.firms if isinstance(firm, listing))
    assert (theirs, model.firms.total("new_loans")) == (approx(100, abs=1), approx(200))


def test_banks_are_asked_in_order():
    class InTurn(Firm):
        def choose_lenders(self, banks):
            return sorted(banks, key=lambda bank: -bank.row)

    model = EarlyWarningModel(seed=1, n_firms=10, n_banks=20, refusal=0, firm_class=InTurn)
    banks = model.banks.table
    model.banks.do("choose_leverage").do("plan_lending")
    model.firms.table["demand"][:] = 3.0
    banks["supply"][:] = 7.0
    model.grant_credit()
    assert banks["new_loans"].tolist() == [0] * 15 + [2, 7, 7, 7, 7]


def test_an_empty_list_means_no_credit_and_the_stock_list_the_papers_market(make_lending):
    stock = make_lending().sectors["firm"].stock
    nobody = own(make_lending, "firm", choose_lenders=lambda self, banks: [])
    assert make_lending(firm_class=nobody).run(10).series()["new_credit"].sum() == 0
    usual = own(make_lending, "firm", choose_lenders=lambda s, b: stock.choose_lenders(s, b))
    assert_same(make_lending(firm_class={usual: 0.4}).run(30), make_lending().run(30))


@pytest.mark.parametrize("lists", [False, True])
def test_an_offer_governs_every_new_loan_of_its_bank(make_lending, lists):
    small = own(make_lending, "bank", offer=lambda self, firm, asked: 0.05 * (firm.row % 2))
    listing = own(make_lending, "firm", choose_lenders=lambda self, banks: banks)
    model = make_lending(bank_class={small: 0.5}, firm_class={listing: 0.5 * lists})
    loans = [each for loans in quarters(model) for each in loans]
    theirs = [each for each in loans if isinstance(model.banks[each[0]], small)]
    assert {firm % 2 for _, firm, _ in theirs} == {1}
    assert max(amount for *_, amount in theirs) == approx(0.05)
    assert max(amount for *_, amount in loans) > 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    "reading", [{}, {"search": "firms"}, {"search": "one-bank"}, {"lender_choice": "largest"}]
)
def test_the_plain_market_is_the_compiled_one_on_average(reading):
    class Generous(Bank):
        def offer(self, firm, asked):
            return np.inf

    def means(**classes):
        runs = [EarlyWarningModel(seed=s, **reading, **classes).run(4).series() for s in range(12)]
        return np.array([run[["new_credit", "links"]].mean() for run in runs])

    plain, compiled = means(bank_class=Generous), means()
    gaps = plain - compiled
    assert (abs(gaps.mean(0)) < 4 * gaps.std(0, ddof=1) / 12**0.5).all()


@register("test-popular-firm")
class Popular(Firm):
    def choose_lenders(self, banks):
        weights = [1 + len(bank.claims) for bank in banks]
        assert weights == [1 + self.model.network.degree(bank.unique_id) for bank in banks]
        return self.random.choices(banks, weights, k=3)


@register("test-wary-bank")
class Wary(Bank):
    def offer(self, firm, asked):
        assert sum(self.claims.values()) == approx(self.loan_book)
        return asked * self.rng.random()


def test_forks_saved_runs_and_scenarios_repeat_own_rules(tmp_path):
    classes = {"firm_class": {Popular: 0.5}, "bank_class": {Wary: 0.5}}
    model = EarlyWarningModel(seed=1, n_firms=30, n_banks=4, carry_over=0.3, **classes).run(8)
    model.save(tmp_path / "run.npz")
    twins = [model.fork().run(8), load(tmp_path / "run.npz").run(8)]
    for twin in [*twins, model.run(8).to_scenario().run()]:
        assert_same(twin, model)


@pytest.mark.parametrize(
    ("kind", "method", "message"),
    [
        ("firm", {"choose_lenders": lambda s, banks: None}, "list of the banks.*returned None"),
        ("firm", {"choose_lenders": lambda s, banks: banks[0]}, "returned <"),
        ("firm", {"choose_lenders": lambda s, banks: [61]}, "holds 61"),
        ("firm", {"choose_lenders": lambda s, banks: [s]}, "holds <Own"),
        *[
            ("bank", {"offer": lambda s, f, a, x=x: x}, "Own.offer")
            for x in (None, -1, np.nan, True)
        ],
    ],
)
def test_a_wrong_answer_names_the_method(make_lending, kind, method, message):
    with refused(message):
        make_lending(**{f"{kind}_class": own(make_lending, kind, **method)}).run(1)


def test_an_older_use_of_the_name_still_runs(make_lending):
    stock = make_lending().run(5)
    column = own(make_lending, "bank", offer=Column())
    assert make_lending(bank_class=column).run(5).series().equals(stock.series())
    helper = own(make_lending, "bank", offer=lambda self: 1)
    with pytest.warns(UserWarning, match=r"does not use Own.offer.*offer\(self, firm, asked\)"):
        assert_same(make_lending(bank_class=helper).run(5), stock)


@pytest.mark.parametrize("periods", [0, 7])
def test_a_loan_by_hand_is_on_all_the_books(make_lending, periods):
    model = make_lending().run(periods)
    bank, firm, network = model.banks[2], model.firms[5], model.network
    before = bank.loan_book, firm.debt, firm.debts.get(bank, 0)
    bank.lend(firm, 900)
    bank.lend(firm, np.float64(100))
    after = bank.loan_book, firm.debt, network[bank.unique_id][firm.unique_id]["weight"]
    assert np.subtract(after, before) == approx([1000] * 3)
    assert firm.rate > 0
    model.check()
    assert_same(model.fork().run(5), model.run(5))
    model.check()


def test_a_loan_made_before_the_plans_keeps_the_books_whole(make_lending):
    stock = make_lending().sectors["firm"].stock

    def plan_borrowing(self):
        self.model.banks[self.row % 3].lend(self, 2.0)
        stock.plan_borrowing(self)

    eager = own(make_lending, "firm", plan_borrowing=plan_borrowing)
    assert all(quarters(make_lending(firm_class={eager: 0.5})))


def test_a_market_of_ones_own():
    class Houses(EarlyWarningModel):
        def grant_credit(self):
            for firm in self.firms:
                self.banks[firm.row % 4].lend(firm, firm.demand)

    for loans in quarters(Houses(seed=1, n_firms=30, n_banks=4)):
        assert loans and all(bank == firm % 4 for bank, firm, _ in loans)


def test_a_wrong_loan_is_refused_and_books_nothing():
    model = PolicyModel(seed=1, n_firms=10, n_banks=3)
    bank, firm = model.banks[0], model.firms[0]
    for amount in (-1, np.nan, np.inf, "1", None, np.ones(2)):
        with refused("at least 0"):
            bank.lend(firm, amount)
    for other in (model.banks[1], model.fork().firms[0], firm.unique_id):
        with refused("only to a firm of its economy"):
            bank.lend(other, 1)
    bank.restricted = firm.barred = True
    with refused("restricted"):
        bank.lend(firm, 1)
    assert (bank.loan_book, firm.debt, bank.claims) == (0, 0, {})


@pytest.mark.parametrize(("carry_over", "most"), [(0, 1), (0.5, 1), (0.5, 2)])
@pytest.mark.parametrize("hooks", ["none", "firm", "bank"])
def test_the_limits_hold(make_lending, hooks, carry_over, most):
    classes = {
        "firm": {"firm_class": own(make_lending, "firm", choose_lenders=lambda s, b: b[::-1])},
        "bank": {"bank_class": own(make_lending, "bank", offer=lambda s, f, asked: asked)},
    }
    model = make_lending(largest_share=0.01, carry_over=carry_over, **classes.get(hooks, {})).run(5)
    assert max(len(firm.debts) for firm in model.firms) > most
    model.set(most_lenders=most)
    counts = []
    for loans in quarters(model.run(1)):
        counts.append(max(len(firm.debts) for firm in model.firms))
        supply = model.banks.values("supply")
        assert all(amount <= 0.01 * supply[bank] * (1 + 1e-9) for bank, _, amount in loans)
    assert max(counts) == most


@pytest.mark.parametrize(
    ("choice", "first"), [("largest", 0), ("best-connected", 1), ("safest", 2)]
)
@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("search", ["banks", "firms"])
def test_firms_go_first_to_the_best_bank(choice, first, plain, search):
    classes = {"bank_class": type("Own", (Bank,), {"offer": lambda s, f, a: a})} if plain else {}
    model = EarlyWarningModel(
        n_firms=5, n_banks=3, lender_choice=choice, refusal=0, search=search, **classes
    )
    model.banks.values("equity")[:] = 9, 5, 5
    for bank, firm, amount in [(0, 0, 9.0), (1, 1, 2.0), (1, 2, 2.0), (2, 3, 1.0)]:
        model.banks[bank].lend(model.firms[firm], amount)
    model.credit_market.carry_loans()
    model.firms.do("carry_loans")
    model.banks.do("carry_loans")
    model.firms.values("demand")[:] = 0, 0, 0, 0, 3
    model.banks.values("supply")[:] = 2
    model.grant_credit()
    debts = {bank.row: amount for bank, amount in model.firms[4].debts.items()}
    assert debts[first] == 2 and sum(debts.values()) == 3


def test_the_accelerators_partners_can_be_chosen_in_the_same_words():
    def richest(self, lenders):
        return sorted(lenders, key=lambda lender: (-lender.equity, lender.row))

    model = AcceleratorModel(
        seed=1,
        downstream_class={type("Own", (DownstreamFirm,), {"choose_suppliers": richest}): 0.5},
        upstream_class=type("Own", (UpstreamFirm,), {"choose_lenders": richest}),
        history=True,
    )
    for _ in range(5):
        bank, supplier = (richest(None, each)[0] for each in (model.banks, model.upstream))
        ids = bank.unique_id, supplier.unique_id
        choosers = [firm.unique_id for firm in model.downstream if type(firm) is not DownstreamFirm]
        suppliers = model.upstream.values("serial").tolist()
        base_rate = model.params.interest * supplier.equity**-model.params.interest
        model.run(1).check()
        loans = model.history.loans.query(f"period == {model.period}")
        trade = loans[loans["kind"] == "trade credit"].set_index("debtor")["creditor"]
        assert set(trade[choosers]) == {ids[1]} < set(trade)
        assert set(loans[loans["debtor"].isin(suppliers)]["creditor"]) == {ids[0]}
        firm = next(each for each in model.downstream if each.unique_id in choosers)
        premium = (
            model.params.interest
            * (firm.trade_credit / firm.opening_equity) ** model.params.interest
        )
        assert firm.trade_rate == approx(base_rate + premium)


def test_a_set_of_banks_gives_the_same_run_every_time(make_lending):
    unordered = own(make_lending, "firm", choose_lenders=lambda self, banks: set(banks[:4]))
    assert_same(*(make_lending(firm_class=unordered).run(10) for _ in range(2)))


def test_a_method_set_on_single_agents_is_used(make_lending):
    model = make_lending(history=True)
    ids = [[agent.unique_id for agent in sector] for sector in (model.banks[:-1], model.firms[::2])]
    for bank in model.banks[:-1]:
        bank.offer = lambda firm, asked: 0
    for firm in model.firms[::2]:
        firm.choose_lenders = lambda banks: []
    loans = model.run(1).history.loans
    assert len(loans) and not (loans["creditor"].isin(ids[0]) | loans["debtor"].isin(ids[1])).any()


def test_no_loan_is_made_while_the_old_ones_are_moved_on(make_lending):
    early = own(make_lending, "firm", carry_loans=lambda self: self.model.banks[0].lend(self, 1))
    with refused("carry_loans cannot lend"):
        make_lending(firm_class=early).run(1)


def test_what_an_offer_lends_itself_counts_towards_the_loan(make_lending):
    def offer(self, firm, asked):
        self.lend(firm, asked / 2)
        return asked

    model = make_lending(bank_class=own(make_lending, "bank", offer=offer))
    asked = "demand" if "demand" in model.recorded else "excess_demand"
    assert next(quarters(model))
    assert model.series()[asked][0] == approx(make_lending().run(1).series()[asked][0])
