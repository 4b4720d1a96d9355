"""The policy economy: one quarter, stage by stage."""

from typing import Any

import numpy as np

from ...agents import Agent, Sector, register
from ...agents.core.object_parameters import chosen_class, new_object, stored_choice
from ...agents.policy.policy_base import Policy
from ...support.errors import InputError, shown
from ..core.starting_network import StartingNetwork
from .series import COLLAPSE_QUARTERS, SERIES
from .state import PolicyState
from .view import VIEW


@register("policy")
class PolicyModel(PolicyState):
    """A regulator makes banks refuse indebted firms: always, on a warning, or only large banks."""

    title = "Macroprudential policy"
    citation = "Catullo, Gallegati and Palestrini (2015), FinMaP Working Paper 39"
    recorded = SERIES
    burn_in = 368
    view = VIEW

    def step(self) -> None:
        """One quarter."""
        firms, banks, market = self.firms, self.banks, self.credit_market
        self.deal_draws()
        self.apply_policy()
        market.carry_loans()
        firms.do("carry_loans")
        banks.do("carry_loans")

        # Plans
        firms.do("forget").do("choose_leverage").do("plan_borrowing")
        banks.do("forget").do("choose_leverage").do("plan_lending")

        # Credit
        market.drop_lenders()
        self.grant_credit()
        market.count_links()

        # Production
        firms.do("note_credit").do("produce").do("earn").do("update_equity")

        # Banks settle
        market.collect_interest()
        market.write_off_bad_debt()
        banks.do("note_credit").do("measure_degree").do("earn").do("update_equity")

        # Learning
        firms.do("learn").do("learn_risk")
        banks.do("learn").do("learn_risk")

        self.record()
        self.replace_failed()

    def populate(self) -> None:
        super().populate()
        self.policy_draw = 0.0
        """Uniform on [0, 1), dealt every quarter whatever the policy."""
        # The policy is kept as its attributes, which forks copy and saved runs store.
        self.policy_state = vars(new_object(self.params.policy, Policy))
        self._state_belongs_to = self.params.policy

    def start_from(self, network: StartingNetwork) -> None:
        """The first quarter's policy looks back on the network, as on any last quarter."""
        super().start_from(network)
        self.credit_market.count_links()
        firms, banks = self.firms.table, self.banks.table
        firms["realised_leverage"][:] = firms["new_loans"] / firms["equity"]
        banks["reported_book"][:] = banks["new_loans"]

    def deal_draws(self) -> None:
        super().deal_draws()
        self.streams["dropped lenders"].random(out=self.firms.table["drop_draw"])
        self.policy_draw = self.streams["policy"].random()

    def mean_if_all_fail(self, sector: Sector[Agent]) -> float:
        """The mean with which they began the quarter."""
        return float(sector.exits["opening_equity"].mean())

    @property
    def flag(self) -> str | None:
        if self.latest("collapsed"):
            return (
                "Collapse: credit has dried up. Firms' debt averaged less than their equity "
                f"over the last {COLLAPSE_QUARTERS} quarters."
            )
        return super().flag

    # The policy

    def apply_policy(self) -> None:
        """Section 3.2: mark the restricted banks, and the firms that they must turn down."""
        policy, restricted = self.policy, self.banks.table["restricted"]
        self.policy_state, self._state_belongs_to = vars(policy), self.params.policy
        answer = policy.restricts(self) if self.period > self.params.policy_start else False
        try:
            marks = np.asarray(answer)
        except ValueError:  # a ragged list
            marks = np.empty(0)
        if marks.dtype != bool or marks.shape not in ((), restricted.shape):
            raise InputError(
                f"{type(policy).__name__}.restricts must return True, False or one of them for "
                f"each of the {len(restricted)} banks, not {shown(answer)}."
            )
        restricted[:] = marks
        self.firms.do("face_cap", bool(marks.any()))

    @property
    def policy(self) -> Any:
        """This run's own copy of the policy, with the state that it has built up."""
        choice = self.params.policy
        if choice is not self._state_belongs_to and choice != self._state_belongs_to:
            return new_object(choice, Policy)
        policy = object.__new__(chosen_class(choice, Policy))
        object.__setattr__(policy, "__dict__", self.policy_state)
        return policy

    def latest(self, name: str) -> float:
        """A series in the latest recorded quarter; 0 before the first."""
        history = self.datacollector.model_vars[self.recorded.named(name).name]
        return history[-1] if history else 0.0

    def growth(self, name: str) -> float:
        """The latest recorded quarter's growth of a series; 0 with nothing to grow from."""
        history = self.datacollector.model_vars[self.recorded.named(name).name]
        return history[-1] / history[-2] - 1 if len(history) > 1 and history[-2] else 0.0

    def own_attributes(self) -> dict[str, Any]:
        owner = {"_state_belongs_to": stored_choice(self._state_belongs_to)}
        return super().own_attributes() | owner
