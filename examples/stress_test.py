"""A stress test from a spreadsheet: who is dangerous, and how large a shock does the system bear?

python examples/stress_test.py [WORKBOOK.xlsx]

The workbook has one sheet with lender, borrower and amount, and one with id, equity,
external_assets and external_liabilities. Without it, one is made from the made-up sample.
"""

import sys

import pandas as pd

from creditnet.experiments import sample_path, stress


def sample_workbook(path: str) -> str:
    with pd.ExcelWriter(path) as book:
        for sheet in ("exposures", "banks"):
            pd.read_csv(sample_path(sheet)).to_excel(book, sheet_name=sheet, index=False)
    return path


if __name__ == "__main__":
    workbook = sys.argv[1] if len(sys.argv) > 1 else sample_workbook("sample-network.xlsx")

    results = {
        method: stress(workbook, method=method)
        for method in ("debtrank", "debtrank-single-hit", "cascade")
    }
    for notice in results["debtrank"].notices:
        print("Note:", notice)
    scores = pd.DataFrame({m: each.table.set_index("bank")["score"] for m, each in results.items()})
    print("\nWhat the others lose when one bank fails:")
    print(scores.nlargest(5, "debtrank").round(3))

    print("\nDefaults when every bank's external assets fall, and a default costs 30% of the rest:")
    for fall in (0.04, 0.05, 0.06, 0.07):
        cleared = stress(workbook, method="clearing", shock={"all": fall}, external_recovery=0.7)
        print(f"  by {fall:.0%}: {cleared.table['defaulted'].sum()} of {len(cleared.table)} banks")

    failure = stress(workbook, shock=str(scores["debtrank"].idxmax()))
    failure.save("worst-failure.xlsx")
    failure.plot().savefig("worst-failure.png", dpi=150)
    print(f"\n{failure.title}; see worst-failure.xlsx and worst-failure.png.")
