"""What is run for chapter 2. The thesis makes 50 runs under each capital rule."""

from typing import Any

import numpy as np

from ....agents.interbank.capital import CAPITAL_RULES
from ....model import InterbankModel, Intervention
from ....model.interbank import risk
from ....model.interbank.collapse_flags import SLUMPS
from ....model.interbank.supervision import MEASURES
from ..experiment import Experiment, Run

BURN_IN = InterbankModel.burn_in
RULE_PERIODS, MEASURED_PERIODS = 1500, 2000
RULE_RUNS, MEASURED_RUNS, PRINTED_RUNS = 14, 3, 3
PROBE_EVERY = 50

BASE, LRMES, VULNERABILITY, COVAR, IMPACT = RULES = tuple(CAPITAL_RULES)
PRINTED = "debtrank-vulnerability, gradual deposits"
MEASURED = "All four measures, every period"
NAMES = dict(zip(MEASURES, ("LRMES", "ΔCoVaR", "DR-vul", "DR-imp"), strict=True))


def under(rule: str) -> str:
    """The name of the experiment under this rule."""
    return f"Capital rule {rule}"


def _watch_caps(run: Run[InterbankModel]) -> dict[str, Any]:
    """The percentiles of the caps of all banks in business; and under `baseline`, saturation."""
    model, caps, saturated = run.model, [], []
    run.advance(BURN_IN)
    while model.period < run.periods and not run.stop_reason:
        run.advance(1)
        caps.append(model.banks.values("leverage_cap")[model.banks.values("in_business")])
        if model.params.capital_rule == BASE and model.period % PROBE_EVERY == 0:
            calm = not SLUMPS.among(model.datacollector.model_vars["unemployment"][-20:]).any()
            if calm and not model.banks.values("failed").all():
                saturated.append([_saturated(model, gradual) for gradual in (False, True)])
    seen = np.concatenate(caps or [[]])
    return {
        "caps": np.percentile(seen if len(seen) else [np.nan], range(101)),
        "saturated": np.mean(saturated or [[np.nan, np.nan]], axis=0),
    }


def _saturated(model: InterbankModel, gradual: bool) -> float:
    twin = model.fork()
    twin.set(gradual_deposits=gradual)
    scores = risk.vulnerability(twin, twin.period + 1).scores
    return float((scores[~twin.banks.values("failed")] == 1).mean())


def _watch_scores(run: Run[InterbankModel]) -> dict[str, Any]:
    """Each measure, with a row per period and a column per bank."""
    scores: dict[str, list[Any]] = {name: [] for name in MEASURES}
    run.advance(BURN_IN)
    while run.model.period < run.periods and not run.stop_reason:
        run.advance(1)
        for name, rows in scores.items():
            rows.append(run.model.banks.values(name).copy())
    return {name: np.array(rows) for name, rows in scores.items()}


def _rule(name: str, runs: int, quick_runs: int, **parameters: Any) -> Experiment:
    return Experiment(
        under(name),
        runs,
        quick_runs,
        {"liquidation": True, **parameters},
        BURN_IN + RULE_PERIODS,
        conduct=_watch_caps,
    )


RISK_EXPERIMENTS = (
    # The longest runs come first, so that no worker is left with one at the end.
    Experiment(
        MEASURED,
        MEASURED_RUNS,
        0,
        {
            "liquidation": True,
            "refit_interval": 1,
            "vulnerability_interval": 1,
            "impact_interval": 1,
        },
        BURN_IN + MEASURED_PERIODS,
        interventions=(Intervention(BURN_IN + 1, {"measure_risk": True}),),
        conduct=_watch_scores,
    ),
    _rule(PRINTED, PRINTED_RUNS, 0, capital_rule=VULNERABILITY, gradual_deposits=True),
    *(_rule(rule, RULE_RUNS, 2 * (rule == BASE), capital_rule=rule) for rule in RULES),
)
