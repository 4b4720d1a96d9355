"""A first run: watch an economy, look at its agents, then ask what if a large bank had failed."""

from creditnet.model import EarlyWarningModel, FailLargest

model = EarlyWarningModel(seed=1).run(300)  # 500 firms and 50 banks, for 300 quarters
print(model.series()[["period", "output", "k", "firm_failures"]].tail(4).to_string(index=False))

bank = max(model.banks, key=lambda bank: bank.loan_book)
share = bank.loan_book / model.banks.total("loan_book")
print(f"\nThe largest lender holds {share:.0%} of all loans. Its borrowers: {list(bank.borrowers)}")

# A fork meets the same shocks as its original, so the gap between them is the failure's doing.
twin = model.fork()
twin.shock(FailLargest("bank"))
for name, each in (("As it was", model), ("If the bank with the most equity fails", twin)):
    output = each.run(20).series()["output"].tail(20)
    print(f"{name}: mean output of {output.mean():.1f} over the next five years")

twin.plot().savefig("first-run.png", dpi=150)
print("\nThe charts are in first-run.png. This is one history; monte_carlo_study.py takes many.")
