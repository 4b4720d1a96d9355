"""Preferential attachment: firms go to the banks that already have the most borrowers."""

from creditnet.agents import Bank, Firm, register
from creditnet.model import EarlyWarningModel


@register("follower-firm")
class Follower(Firm):
    def choose_lenders(self, banks: list[Bank]) -> list[Bank]:
        """Three banks, each drawn with a chance in proportion to 1 + its borrowers."""
        weights = [1 + len(bank.claims) for bank in banks]
        return self.random.choices(banks, weights, k=3)


class Aimless(Firm):
    def choose_lenders(self, banks: list[Bank]) -> list[Bank]:
        """The same with equal chances, for a fair comparison."""
        return self.random.choices(banks, k=3)


if __name__ == "__main__":
    for firm_class in (Aimless, Follower):
        model = EarlyWarningModel(seed=1, n_firms=200, n_banks=20, firm_class=firm_class).run(200)
        busiest = max(len(bank.claims) for bank in model.banks)
        mean_k = model.series()["k"].tail(100).mean()
        print(f"{firm_class.__name__}: mean k {mean_k:.2f}; the busiest bank has {busiest} firms.")
