"""Gurgone's thesis, chapters 1 and 2, claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import (
    crisis_claims,
    cycle_claims,
    figures,
    measure_claims,
    network_claims,
    risk_figures,
    rule_claims,
)
from .experiments import EXPERIMENTS, MAIN_RUNS, OTHER_RUNS, READING_RUNS
from .risk_experiments import MEASURED_RUNS, PRINTED_RUNS, RISK_EXPERIMENTS, RULE_RUNS

SECTIONS = (
    Section(
        "The cycle",
        "Each run lasts 2,000 periods at connectivity 5, and the first 300 are dropped. A slump "
        "period has unemployment above 5%. A whole slump is 30 or more periods in which its "
        "20-period mean is.",
        cycle_claims.CYCLE,
        (figures.REAL_SIDE, figures.CYCLE),
    ),
    Section(
        "Finance over the cycle",
        "Losses raise a bank's expected shortfall, which limits its lending and raises its rates.",
        cycle_claims.FINANCE,
        (figures.FINANCIAL_SIDE,),
    ),
    Section(
        "Connectivity",
        f"The thesis makes 100 runs at each of nine levels. Here d1, d5 and d9 have {MAIN_RUNS} "
        f"and the others {OTHER_RUNS}, so a small effect can fail for want of runs.",
        network_claims.CONNECTIVITY,
        (figures.BY_CONNECTIVITY,),
    ),
    Section(
        "Liquidation",
        "In chapter 2 a failed bank sells its loans at the share γ of their value, and other banks "
        "lose before depositors do. The thesis gives no γ.",
        network_claims.LIQUIDATION,
        (figures.BY_LIQUIDATION,),
    ),
    Section(
        "Other readings",
        "Would another reading of the thesis rescue the connectivity claims? Each row changes one "
        f"thing, and each cell is the change from d1 to d9 over {READING_RUNS} seeds of 1,300 "
        "periods. With so many cells, one or two may hold by chance.",
        network_claims.UNDER_READINGS,
    ),
    Section(
        "Systemic risk: do banks keep their rank?",
        f"{MEASURED_RUNS} runs of 2,000 periods after the first 300, with liquidation and no "
        "capital rule. All four measures, and every fit, are renewed each period. Deposits lose "
        "value only when their bank defaults: see the last section.",
        measure_claims.RANKS,
        (risk_figures.RANKS,),
    ),
    Section(
        "Systemic risk: each bank's scores over time",
        "The same runs, bank by bank.",
        measure_claims.DYNAMICS,
        (risk_figures.CORRELOGRAMS,),
    ),
    Section(
        "Systemic risk: around a crisis",
        "The thesis shows one crisis. Here every spell of the same runs counts: three or more "
        "periods with unemployment above 5%. Before and after are the 40 periods on either side "
        "of its peak in bank failures. A slump holds several spells, so their windows overlap.",
        crisis_claims.CRISES,
        (risk_figures.CRISIS,),
    ),
    Section(
        "Capital rules: defaults",
        f"Each rule meets the same {RULE_RUNS} seeds, with liquidation, for 1,500 periods after "
        "the first 300. The thesis uses 50 seeds, so a small effect can fail here for want of "
        "runs. A default is contagious if the agent's own negative profit did not cause it.",
        rule_claims.DEFAULTS,
        (risk_figures.DEFAULT_TAILS,),
        (risk_figures.PERCENTILES,),
    ),
    Section(
        "Capital rules: unemployment and the cycle",
        "The same runs.",
        rule_claims.SLUMPS,
        (risk_figures.BOXES, risk_figures.CYCLES_AND_CAPS),
    ),
    Section(
        "Capital rules: which is best?",
        "The thesis puts debtrank-vulnerability first, then lrmes, then the two impact rules.",
        rule_claims.VERDICT,
    ),
    Section(
        "Deposits in the stress test",
        "As printed, a deposit loses value with its bank's distress, before any default. Our "
        "default leaves that out, and gradual_deposits puts it back. The last two claims rest on "
        f"{PRINTED_RUNS} seeds.",
        (*measure_claims.SATURATION, *rule_claims.AS_PRINTED),
    ),
)

STUDY = register_study(
    Study(
        "interbank",
        "The model runs at the values of Table 3, but without the inflation term of the wage "
        "rule, which makes it run away. The thesis leaves several values out; ours are marked † "
        "among the parameters. Claims about figures come from the prose, so they are tested by "
        "sign and not by size. Chapter 2's capital rules are tested on "
        f"{RULE_RUNS} seeds, where the thesis uses 50, and with deposits that lose value only at "
        "their bank's default.",
        (*RISK_EXPERIMENTS, *EXPERIMENTS),
        SECTIONS,
    )
)
