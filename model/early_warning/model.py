"""The early-warning economy: one quarter, stage by stage."""

from ...agents import register
from ...agents.early_warning.parameters import EarlyWarningParameters
from ..core import collapse_flags
from ..view import Alarm, Chart, View
from .leverage_economy import LeverageEconomy
from .series import SERIES
from .view import BANKS, BANKS_IN_K, FIRMS, starting_network_remark


@register("early-warning")
class EarlyWarningModel(LeverageEconomy):
    """Firms and banks learn their leverage; lending concentrates, and crises follow."""

    title = "Early warning"
    citation = (
        "Catullo, Gallegati and Palestrini (2015), Journal of Economic Dynamics and Control 50, "
        "78-97"
    )
    parameter_class = EarlyWarningParameters
    recorded = SERIES
    burn_in = 100
    view = View(
        charts=(
            Chart("Output", ("output",), crises=True),
            Chart("Concentration k", ("k",), alarm=True),
            Chart("Leverage", ("firm_leverage", "bank_leverage")),
            Chart("Bad debt", ("bad_debt",)),
            Chart("Failures", ("firm_failures", "bank_failures")),
        ),
        nodes={"firm": FIRMS, "bank": BANKS},
        marks=(BANKS_IN_K,),
        alarm=Alarm("k", 0.5, rival="firm_leverage"),
        output="output",
        opening_period=300,
        remark=starting_network_remark,
    )

    def step(self) -> None:
        """One quarter."""
        firms, banks, market = self.firms, self.banks, self.credit_market
        self.deal_draws()
        market.carry_loans()
        firms.do("carry_loans")
        banks.do("carry_loans")

        # Plans
        firms.do("choose_leverage").do("plan_borrowing")
        banks.do("choose_leverage").do("plan_lending")

        # Credit
        self.grant_credit()

        # Production
        firms.do("produce").do("earn").do("update_equity")

        # Banks settle
        market.collect_interest()
        market.write_off_bad_debt()
        banks.do("measure_degree").do("earn").do("update_equity")

        # Learning
        firms.do("learn")
        banks.do("learn")
        self.learn_risks()

        self.record()
        self.replace_failed()

    def deal_draws(self) -> None:
        super().deal_draws()
        if "past_profits" in self.firms.table and not (
            self.params.risk_aversion or self._has_learnt_risks()
        ):
            self.firms.table.release("past_profits")  # someone has only looked at them

    def _has_learnt_risks(self) -> bool:
        firms, banks = self.firms.table, self.banks.table
        if (
            firms["times_played"].any()
            or banks["times_played"].any()
            or firms["past_profits"].any()
        ):
            return True
        changes = (each.set for each in self.applied)
        return any(each.get("risk_aversion") for each in (dict(self.initial_params), *changes))

    def learn_risks(self) -> None:
        """Profit histories are costly, so they start, empty, when ψ first exceeds 0."""
        if self.params.risk_aversion or "past_profits" in self.firms.table:
            self.firms.do("learn_risk")
            self.banks.do("learn_risk")

    @property
    def flag(self) -> str | None:
        return super().flag or collapse_flags.mass_failure(self, "quarter")
