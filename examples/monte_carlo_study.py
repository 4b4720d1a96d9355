"""A Monte Carlo study: do agents who dislike risk make for a calmer economy?

python examples/monte_carlo_study.py [RUNS]
"""

import sys

from scipy import stats

from creditnet.experiments import summarise_runs

if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 40

    # A row per run. Both values meet the same seeds; workers=-1 would use every core.
    table = summarise_runs("early-warning", runs=runs, seed=1, vary={"risk_aversion": [0, 0.3]})
    table.to_csv("monte-carlo-study.csv", index=False)

    print(f"From risk_aversion = 0 to 0.3, over {runs} seeds:")
    for statistic in ("mean_output", "growth_sd", "crisis_probability", "mean_firm_leverage"):
        pairs = table.pivot(index="seed", columns="risk_aversion", values=statistic).dropna()
        before, after = pairs[0], pairs[0.3]
        low, high = stats.ttest_rel(after, before).confidence_interval()
        verdict = "higher" if low > 0 else "lower" if high < 0 else "no clear effect"
        print(
            f"  {statistic}: {before.mean():.3g} to {after.mean():.3g}, {verdict} "
            f"(95% interval of the change: {low:+.2g} to {high:+.2g})"
        )
    print("Every run is in monte-carlo-study.csv.")
