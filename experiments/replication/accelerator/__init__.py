"""Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010), claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import shock_claims, sweep_claims, table_claims
from .experiments import EXPERIMENTS, PARAMETERS, SHOCK_SD, SWEEP_RUNS, SWEEPS, TOP_RETURNS
from .figures import FIG_6, FIGS_2_3, SWEEP_FIGURES, TWO_RUNS

_BY_SWEEP = (
    sweep_claims.OF_SCALE,
    sweep_claims.OF_RETURNS,
    sweep_claims.OF_INTEREST,
    sweep_claims.OF_MIN_PRICE,
    sweep_claims.OF_SWITCHING,
    sweep_claims.OF_VISIBLE,
)

SECTIONS = (
    Section(
        "Table 3",
        "Runs last 1,000 periods, with no burn-in. D, U and B are downstream firms, upstream firms "
        "and banks. A row holds within one published sd across runs, or within "
        f"{table_claims.UNPRINTED_SD} where that sd is printed as zero. The four rows on bad debt "
        "take the median across runs, because one run in a hundred can swamp their mean.",
        table_claims.ROWS,
        (TWO_RUNS, FIGS_2_3),
    ),
    Section(
        "Partner choice against random matching",
        "Each pair of runs meets the same prices.",
        table_claims.MATCHINGS,
        (FIG_6,),
    ),
    Section(
        "Counting the loss once",
        "Checks of our own: which results survive sound bookkeeping?",
        table_claims.SOUND_BOOKS,
    ),
    *(
        Section(
            f"{PARAMETERS[sweep.name].label} {sweep.symbol}",
            f"{PARAMETERS[sweep.name].meaning}. The paper makes {SWEEP_RUNS} runs at each value.",
            claims,
            (SWEEP_FIGURES[sweep],),
        )
        for sweep, claims in zip(SWEEPS, _BY_SWEEP, strict=True)
    ),
    Section(
        "Shocks on the parameters",
        "Before its first period, each run draws φ, β and u_min from normals around the published "
        f"values, with an sd of {SHOCK_SD} and β at most {TOP_RETURNS}. The tables hold measured "
        "values only; the claims are the directions stated in the paper's prose.",
        shock_claims.CLAIMS,
        sheets=shock_claims.SHEETS,
    ),
)

STUDY = register_study(
    Study(
        "accelerator",
        "The model runs at the published parameters, but not on the printed profit equations, "
        "under which nobody fails. Here firms pay all their wages, banks earn interest only, and "
        "an unpaid claim is both left out of income and subtracted as bad debt. These readings "
        "were chosen because they fit Table 3, so that table is no independent test of them. "
        "Claims about figures come from the paper's prose, and are tested by direction.",
        EXPERIMENTS,
        SECTIONS,
    )
)
