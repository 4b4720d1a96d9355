"""A lending policy of your own, tried against no policy on the same shocks."""

from dataclasses import dataclass

from creditnet.model import Policy, PolicyModel, register


@register("cooling-off")  # only needed to name it in scenarios, saved runs and --set
@dataclass
class CoolingOff(Policy):
    """Restrict every bank for some quarters after firms' leverage passes a level."""

    level: float = 2.5
    quarters: int = 4
    left: int = 0

    def restricts(self, model: PolicyModel) -> bool:
        too_high = model.latest("firm_leverage") > self.level
        self.left = self.quarters if too_high else max(self.left - 1, 0)
        return self.left > 0


if __name__ == "__main__":
    history = PolicyModel(seed=1).run(432)
    for policy in ("none", CoolingOff(), CoolingOff(level=3)):
        model = history.fork()
        model.set(policy=policy)
        after = model.run(68).series().tail(68)
        print(
            f"{policy}: mean output {after['output'].mean():.0f}, "
            f"{after['bank_failures'].sum()} bank failures, "
            f"active in {after['share_restricted'].mean():.0%} of quarters"
        )
    print("This is one history; compare many seeds before you conclude anything.")
