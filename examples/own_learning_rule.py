"""A learning rule of your own, competing with the paper's in one economy.

To watch it: creditnet --import examples/own_learning_rule.py serve
"""

from typing import ClassVar

from creditnet.agents import Firm, register
from creditnet.model import EarlyWarningModel


@register("trend-follower")  # only needed to name it in scenarios and saved runs
class TrendFollower(Firm):
    """Borrows a step more after a profit, and two steps less after a loss."""

    def choose_leverage(self) -> None:
        # A strategy is a place in `self.leverages`: 0, 0.5, ... 7.
        wanted = self.strategy + (1 if self.profit > 0 else -2)
        self.strategy = min(max(wanted, 0), len(self.leverages) - 1)


@register("trend-followers")  # puts it in the dashboard's menu
class TrendModel(EarlyWarningModel):
    title = "Trend followers"
    firm_class: ClassVar = {TrendFollower: 0.3}


if __name__ == "__main__":
    model = TrendModel(seed=1).run(300)
    model.check()
    for kind, firms in model.firms.groupby(type):
        equity, debt = firms.agg("equity", sum), firms.agg("debt", sum)
        print(
            f"{kind.__name__} × {len(firms)}: mean equity {equity / len(firms):.2f}, "
            f"debt over equity {debt / equity:.2f}"
        )

    for each in (EarlyWarningModel(seed=1).run(300), model):
        means = each.series().tail(200).mean()
        print(
            f"{each.title}: mean output {means['output']:.1f}, "
            f"{means['firm_failures']:.1f} firms fail a quarter"
        )
    print("This is one history; compare many seeds before you conclude anything.")
