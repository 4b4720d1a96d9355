"""Small rule bodies, made of ordinary statements, give the same run marked and unmarked."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from creditnet.agents import Column, Draw, UsageWarning, rule
from creditnet.model import economy_class
from tests.core.support import assert_same
from tests.core.test_subclasses import rules_of

FEW = {"n_firms": 12, "n_banks": 3}
ECONOMIES = {
    "early-warning": (
        {**FEW, "risk_aversion": 0.3},
        {
            "firm": "choose_leverage plan_borrowing earn learn_risk enter",
            "bank": "plan_lending learn",
        },
    ),
    "policy": (FEW, {"firm": "choose_leverage produce face_cap", "bank": "choose_leverage earn"}),
    "accelerator": (
        {"n_downstream": 12, "n_upstream": 6, "n_banks": 5},
        {"downstream": "produce choose_bank", "upstream": "update_equity", "bank": "quote earn"},
    ),
    "supply-chain": (
        {"n_levels": 3, "firms_per_level": 5},
        {"firm": "plan_output weigh_suppliers earn wait open_books"},
    ),
    "interbank": (
        {"n_households": 40, "n_firms": 12, "n_banks": 5},
        {"firm": "set_price earn", "bank": "earn learn_from_losses", "household": "plan_spending"},
    ),
}

ATOMS = ["a", "b", "self.equity", "self.opening_equity", "self.memory", "self.noise", "0.5", "2"]
ATOMS += ["self.model.period", "self.past[1]", "self.past.sum(axis=-1)"]
FOR_COLUMNS = [
    "({} + {})",
    "({} - 0.5 * {})",
    "({} / (1 + abs({})))",
    "np.minimum({}, {})",
    "np.where({} > 1, {}, 0.25)",
    "(({} > 0.5) + ({} < 1.5) + 0.5)",
    "abs({} * {}) ** 0.3",
    "halfway({}, {})",
    "self.blend({}, {})",
]
FOR_ONE_AGENT = [
    "min({}, {})",
    "max({}, {})",
    "({} if {} > 1 else 0.25)",
    "(np.mean({}) + {})",
    "(np.max(self.past) + {} * {})",
    "({} + {} * self.rng.random())",
    "({} + {} * self.model.streams['own'].normal())",
    "({} + jitter({}))",
    "({} + {} * self.mood)",
    "({} + {} * self.model.sectors[self.kind].total('memory') / 50)",
]
STATEMENTS = [
    "a = {}",
    "b = a",
    "a = self.equity",
    "b = self.memory",
    "a *= 1.0 + np.tanh({})",
    "b += {}",
    "self.memory = {}",
    "self.memory += {}",
    "self.memory, a = a, self.memory",
    "self.past[self.model.period % 3] = {}",
    "self.past *= 0.5",
    "self.equity *= 1 + np.tanh({}) / 100",
    "if self.model.period > 2: a = {}",
]
STATEMENTS_FOR_ONE_AGENT = ["self.mood = {}", "if self.equity > 1: b = {}"]

SOURCE = """
def halfway(x, y):
    return (x + y) / 2

def jitter(x):
    return x + generator.random()

class Mine(Stock):
    memory = Column(start=1)
    seen = Column()
    past = Column(shape=(3,))
    noise = Draw("normal")
    mood = 0.5

    @mark
    def blend(self, x, y):
        x *= 0.5
        return x + y * self.memory / (1 + abs(self.memory))

    @mark
    def {name}(self, *args):
        a, b = self.equity, self.memory
        {body}
        self.seen = a + b
"""


def bodies(operations, statements):
    expressions = st.recursive(
        st.sampled_from(ATOMS),
        lambda inner: st.builds(str.format, st.sampled_from(operations), inner, inner),
        max_leaves=4,
    )
    lines = st.lists(st.builds(str.format, st.sampled_from(statements), expressions), max_size=3)
    return st.tuples(lines, lines)


def run(economy, kind, name, body, share, mark):
    model_class = economy_class(economy)
    (stock,) = (each for each in model_class.stock_classes if each.kind == kind)
    lines = [*body[0], f"super().{name}(*args)", *body[1]]
    names = {"np": np, "Column": Column, "Draw": Draw, "Stock": stock, "mark": mark}
    names |= {"__name__": "generated", "generator": np.random.default_rng(1)}
    exec(SOURCE.format(name=name, body="\n        ".join(lines)), names)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mix = {f"{kind}_class": {names["Mine"]: share}}
        model = model_class(seed=1, **ECONOMIES[economy][0], **mix).run(5)
    return model, [str(each.message) for each in caught if each.category is UsageWarning]


def both_ways(economy, data, body):
    rules = [(kind, n) for kind, names in ECONOMIES[economy][1].items() for n in names.split()]
    kind, name = data.draw(st.sampled_from(rules))
    case = economy, kind, name, body, data.draw(st.sampled_from([1, 0.6]))
    (marked, told), (unmarked, never) = run(*case, rule), run(*case, lambda method: method)
    assert_same(marked, unmarked)
    assert not never
    return marked.sectors[kind], told


QUICK = settings(max_examples=20, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize("economy", ECONOMIES)
@QUICK
@given(st.data(), bodies(FOR_COLUMNS, STATEMENTS))
def test_a_body_fit_for_columns_runs_on_them_in_silence(economy, data, body):
    sector, told = both_ways(economy, data, body)
    assert not told
    assert not sector.has_members


@pytest.mark.parametrize("economy", ECONOMIES)
@QUICK
@given(st.data(), bodies(FOR_COLUMNS + FOR_ONE_AGENT, STATEMENTS + STATEMENTS_FOR_ONE_AGENT))
def test_any_body_means_the_same_marked_and_unmarked(economy, data, body):
    _, told = both_ways(economy, data, body)
    assert len(told) <= 1
    assert all(each.startswith("Mine.") for each in told)


def handing_over(stock):
    """A subclass whose every rule is the user's, and only calls the stock one."""

    def own(member):
        if isinstance(member, property):
            return property(rule(lambda self: member.fget(self)))
        return rule(lambda self, *args: member(self, *args))

    return type("Mine", (stock,), {name: own(each) for name, each in rules_of(stock).items()})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("economy", ECONOMIES)
def test_every_stock_rule_can_be_called_from_a_marked_one(economy):
    cls, parameters = economy_class(economy), ECONOMIES[economy][0]
    mixes = {f"{stock.kind}_class": handing_over(stock) for stock in cls.stock_classes}
    model = cls(seed=1, **parameters, **mixes).run(30)
    assert not any(sector.has_members for sector in model.sectors.values())
    assert_same(model, cls(seed=1, **parameters).run(30))
