"""Gurgone's thesis, chapter 1 and section 2.3.1, claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import cycle_claims, figures, network_claims
from .experiments import EXPERIMENTS, MAIN_RUNS, OTHER_RUNS, READING_RUNS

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
)

STUDY = register_study(
    Study(
        "interbank",
        "The model runs at the values of Table 3, but without the inflation term of the wage "
        "rule, which makes it run away. The thesis leaves several values out; ours are marked † "
        "among the parameters. Claims about figures come from the prose, so they are tested by "
        "sign and not by size.",
        EXPERIMENTS,
        SECTIONS,
    )
)
