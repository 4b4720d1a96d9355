"""The early-warning economy written the ordinary Mesa way: objects, lists and a networkx graph.

It shares no code with creditnet, which makes it both the speed baseline and a second opinion on
the statistics. Equation numbers are those of Catullo, Gallegati and Palestrini (2015),
doi:10.1016/j.jedc.2014.08.011.
"""

import math
from collections import deque
from collections.abc import Sequence

import mesa
import networkx as nx

TARGETS = [strategy / 2 for strategy in range(15)]  # Λ, Eq. 5
RISK_PREMIUM = 1 / 300  # α
BASE_RATE = 0.01  # r
STILL_OWED = 0.5  # φ
PRODUCTIVITY = 0.1  # ρ
PAYOUT = 0.4  # τ
MARGIN = 0.001  # δ
FIXED_COST = 0.01  # F
SHOCK_SD = 1.0  # σ
REFUSAL = 1 / 300  # ι
DISCOUNT = 0.2  # χ
FORGETTING = 0.05  # ζ
EXPLORATION = 0.05  # μ
SCORE_EXPONENT = 0.5  # ν
SCORE_SCALE = 0.01  # c
MEMORY = 20  # W
MEAN_PRICE = (TARGETS[-1] * RISK_PREMIUM + BASE_RATE) / PRODUCTIVITY + MARGIN  # m, Eq. 11
NEGLIGIBLE = 1e-9


def deviation(values: Sequence[float]) -> float:
    """Population standard deviation; `statistics.pstdev` is exact, and far slower."""
    mean = sum(values) / len(values)
    return math.sqrt(sum((value - mean) ** 2 for value in values) / len(values))


class Learner(mesa.Agent):
    """Picks a target leverage each period, and learns from the profit it brings."""

    model: "PlainEarlyWarning"
    entry_equity: tuple[float, float]

    def __init__(self, model: "PlainEarlyWarning", equity: float) -> None:
        super().__init__(model)
        self.equity = self.opening_equity = equity
        self.new_loans = self.old_loans = self.profit = 0.0
        self.strategy: int | None = None
        self.scores = [0.0] * len(TARGETS)
        self.risks = [0.0] * len(TARGETS)
        self.profits: dict[int, deque[float]] = {}
        model.graph.add_node(self)

    @property
    def target(self) -> float:
        return TARGETS[-1 if self.strategy is None else self.strategy]

    @property
    def loans(self) -> float:
        return self.new_loans + STILL_OWED * self.old_loans

    @property
    def failed(self) -> bool:
        return self.equity <= 0

    def choose_strategy(self, extra_leverage: float) -> float:
        """Eqs. 20-24. Returns the room for new loans that the choice leaves (Eqs. 6 and 13)."""
        self.opening_equity = equity = self.equity
        self.new_loans = 0.0
        owed = STILL_OWED * self.old_loans
        feasible = [
            strategy
            for strategy, target in enumerate(TARGETS)
            if (target + extra_leverage) * equity >= owed
        ]
        if not feasible:
            self.strategy = None
            return 0.0
        if self.random.random() < EXPLORATION:
            self.strategy = self.random.choice(feasible)
        else:
            aversion = self.model.risk_aversion
            scaled = [self.scores[s] / (SCORE_SCALE + aversion * self.risks[s]) for s in feasible]
            appeal = [math.copysign(abs(score) ** SCORE_EXPONENT, score) for score in scaled]
            best = max(appeal)
            weights = [math.exp(value - best) for value in appeal]
            self.strategy = self.random.choices(feasible, weights)[0]
        return (self.target + extra_leverage) * equity - owed

    def book(self, profit: float) -> None:
        """Eqs. 12 and 15."""
        self.profit = profit
        self.equity += (1 - PAYOUT) * profit if profit > 0 else profit

    def learn(self) -> None:
        """Eqs. 19 and 22."""
        played, kept = self.strategy, 1 - FORGETTING
        self.scores = [kept * score for score in self.scores]
        if played is not None:
            self.scores[played] = (1 - DISCOUNT) * self.scores[played] + self.profit
        if self.model.risk_aversion == 0:
            return
        self.risks = [kept * risk for risk in self.risks]
        if played is not None:
            history = self.profits.setdefault(played, deque(maxlen=MEMORY))
            history.append(self.profit)
            self.risks[played] = (1 - DISCOUNT) * self.risks[played] + deviation(history)

    def remove(self) -> None:
        self.model.graph.remove_node(self)
        super().remove()


class Firm(Learner):
    """Borrows up to its target and produces with all its capital."""

    entry_equity = (0.1, 0.5)

    def __init__(self, model: "PlainEarlyWarning", equity: float) -> None:
        super().__init__(model, equity)
        self.demand = self.rate = self.old_rate = self.output = 0.0

    def plan(self) -> None:
        """Eqs. 6 and 7."""
        self.demand = self.choose_strategy(extra_leverage=0)
        self.rate = RISK_PREMIUM * self.target + BASE_RATE

    def produce(self) -> None:
        """Eqs. 1, 2 and 8-10."""
        self.output = PRODUCTIVITY * (self.equity + self.loans)
        revenue = self.random.gauss(MEAN_PRICE, SHOCK_SD) * self.output
        interest = self.rate * self.new_loans + STILL_OWED * self.old_rate * self.old_loans
        self.book(revenue - BASE_RATE * self.equity - interest - FIXED_COST)

    def carry_over(self) -> None:
        """What a failed bank lent is still used, and still costs interest."""
        self.old_loans, self.old_rate = self.new_loans, self.rate


class Bank(Learner):
    """Serves its old borrowers first, then any firm that still wants credit."""

    entry_equity = (1.0, 5.0)

    def __init__(self, model: "PlainEarlyWarning", equity: float) -> None:
        super().__init__(model, equity)
        self.supply = self.bad_debt = self.adjusted_degree = 0.0
        self.refused: set[Firm] = set()
        self.renewed: set[Firm] = set()

    def plan(self) -> None:
        """Eq. 13."""
        self.supply = self.choose_strategy(extra_leverage=1)

    def refuses(self, firm: Firm) -> bool:
        """Eq. 16."""
        return self.random.random() < REFUSAL * firm.target

    def lend(self, firm: Firm, amount: float) -> None:
        graph = self.model.graph
        if graph.has_edge(self, firm):
            graph[self][firm]["new"] += amount
        else:
            graph.add_edge(self, firm, new=amount, old=0.0)
        self.new_loans += amount
        firm.new_loans += amount

    def renew_loans(self) -> None:
        """Eqs. 17 and 18."""
        self.refused, self.renewed = set(), set()
        if self.supply <= 0:
            return
        accepted: dict[Firm, float] = {}
        for firm, loan in self.model.graph[self].items():
            if firm.demand <= 0:
                continue
            if self.refuses(firm):
                self.refused.add(firm)
            else:
                accepted[firm] = loan["old"]
        grants = {firm: firm.demand * old / firm.old_loans for firm, old in accepted.items()}
        if sum(grants.values()) > self.supply:
            total = sum(accepted.values())
            grants = {firm: self.supply * old / total for firm, old in accepted.items()}
        for firm, amount in grants.items():
            self.lend(firm, amount)
        self.renewed = set(grants)

    def open_loans(self, waiting: list[Firm]) -> None:
        """Visit the waiting firms in random order, and take those it satisfies off the list."""
        if self.supply - self.new_loans < NEGLIGIBLE:
            return
        self.random.shuffle(waiting)
        satisfied = []
        for firm in waiting:
            if firm in self.refused or (firm not in self.renewed and self.refuses(firm)):
                continue
            self.lend(firm, min(firm.demand - firm.new_loans, self.supply - self.new_loans))
            if firm.demand - firm.new_loans < NEGLIGIBLE:
                satisfied.append(firm)
            if self.supply - self.new_loans < NEGLIGIBLE:
                break
        for firm in satisfied:
            waiting.remove(firm)

    def settle(self) -> None:
        """Eqs. 14 and 29."""
        borrowers = self.model.graph[self]
        interest = self.bad_debt = 0.0
        for firm, loan in borrowers.items():
            interest += firm.rate * loan["new"] + STILL_OWED * firm.old_rate * loan["old"]
            if firm.failed:
                self.bad_debt += loan["new"] + STILL_OWED * loan["old"]
        self.adjusted_degree = len(borrowers) / self.model.n_firms * self.loans**2 / self.equity
        self.book(interest - self.bad_debt - BASE_RATE * self.loans - FIXED_COST)

    def carry_over(self) -> None:
        """This period's loans become the old ones; a link without one ends."""
        graph = self.model.graph
        self.old_loans = 0.0
        for firm, loan in list(graph[self].items()):
            if loan["new"] > 0:
                self.old_loans += loan["new"]
                loan["old"], loan["new"] = loan["new"], 0.0
            else:
                graph.remove_edge(self, firm)


def leverage(sector: mesa.agent.AgentSet) -> float:
    return sector.agg("loans", sum) / sector.agg("opening_equity", sum)


def concentration(model: "PlainEarlyWarning") -> float:
    """Eq. 30: the top 5% of banks' share of all adjusted degree."""
    degrees = sorted(model.banks.get("adjusted_degree"), reverse=True)
    total = sum(degrees)
    return sum(degrees[: math.ceil(len(degrees) / 20)]) / total if total else 0.0


REPORTERS = {
    "output": lambda m: m.firms.agg("output", sum),
    "k": concentration,
    "firm_leverage": lambda m: leverage(m.firms),
    "bank_leverage": lambda m: leverage(m.banks),
    "bad_debt": lambda m: m.banks.agg("bad_debt", sum),
    "firm_failures": lambda m: m.firms.agg("failed", sum),
    "bank_failures": lambda m: m.banks.agg("failed", sum),
    "firm_equity": lambda m: m.firms.agg("opening_equity", sum),
    "bank_equity": lambda m: m.banks.agg("opening_equity", sum),
    "new_credit": lambda m: m.banks.agg("new_loans", sum),
    "excess_demand": lambda m: m.firms.agg("demand", sum) - m.banks.agg("supply", sum),
    "links": lambda m: m.graph.number_of_edges(),
    "firm_target_leverage": lambda m: m.firms.agg("target", sum) / m.n_firms,
    "bank_target_leverage": lambda m: m.banks.agg("target", sum) / m.n_banks,
    "adjusted_degree": lambda m: m.banks.agg("adjusted_degree", sum) / m.n_banks,
}


class PlainEarlyWarning(mesa.Model):
    """Firms and banks on a credit network, at the published parameter values.

    The nodes of `graph` are the agents. An edge holds this period's loan, `new`, and the last
    period's, `old`; between steps only `old` is above zero. The seed is called `run_seed` because
    Mesa 3.5's `batch_run` overwrites parameters called `seed` or `rng`.
    """

    def __init__(
        self, n_firms: int = 500, n_banks: int = 50, risk_aversion: float = 0.0, run_seed: int = 0
    ) -> None:
        super().__init__(rng=int(run_seed))
        self.n_firms, self.n_banks, self.risk_aversion = n_firms, n_banks, risk_aversion
        self.graph = nx.Graph()
        Firm.create_agents(self, n_firms, equity=1.0)
        Bank.create_agents(self, n_banks, equity=5.0)
        self.firms, self.banks = self.agents_by_type[Firm], self.agents_by_type[Bank]
        self.datacollector = mesa.DataCollector(model_reporters=REPORTERS)

    def step(self) -> None:
        """One quarter."""
        self.agents.do("plan")
        self.banks.do("renew_loans")
        waiting = [firm for firm in self.firms if firm.demand - firm.new_loans >= NEGLIGIBLE]
        self.banks.shuffle_do("open_loans", waiting)
        self.firms.do("produce")
        self.banks.do("settle")
        self.agents.do("learn")
        self.datacollector.collect(self)
        self.replace_failed(Firm)
        self.replace_failed(Bank)
        self.agents.do("carry_over")

    def replace_failed(self, kind: type[Firm] | type[Bank]) -> None:
        """Entrants are no larger than the average survivor, within their sector's bounds."""
        sector = self.agents_by_type[kind]
        failed = [agent for agent in sector if agent.failed]
        for agent in failed:
            agent.remove()
        low, high = kind.entry_equity
        average = sector.agg("equity", sum) / len(sector) if len(sector) else low
        for _ in failed:
            kind(self, self.random.uniform(low, min(max(average, low), high)))
