"""Catullo, Gallegati and Palestrini (2015), claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import cycle_claims, warning_claims
from .cycle_figures import FIG_2, FIG_3, FIG_4, FIG_5, FIG_6, FIG_10, FIGS_7_8, FIRST_RUN
from .experiments import CAUTIOUS, EXPERIMENTS, MEMORY_AVERSION
from .network_figure import FIG_9
from .statistics import SIGNIFICANT
from .warning_figures import FIG_11, FIG_12, FIG_13, FIG_14, FIG_15

SECTIONS = (
    Section(
        "Fluctuations",
        "Each run lasts 500 quarters. The paper states no burn-in; the first 100 are dropped here, "
        "and a year is the mean of four quarters.",
        cycle_claims.FLUCTUATIONS,
        (FIRST_RUN,),
    ),
    Section(
        "Impulse responses",
        "A VAR with one lag on the annual growth of output, bank leverage and mean adjusted "
        "degree, identified in that order.",
        cycle_claims.RESPONSES,
        (FIG_2,),
    ),
    Section(
        "What moves with the cycle",
        "Correlations of HP-filtered quarterly series, with output and adjusted degree in logs. "
        "The paper sets apart correlations that are not significant at 5%. For one run that is "
        f"below {SIGNIFICANT:.3f}, so a smaller one holds only partly, however sure its sign.",
        cycle_claims.CO_MOVEMENT,
        (FIG_3, FIG_4),
    ),
    Section(
        "Risk aversion",
        "With ψ above 0, agents shun strategies whose profits swing. The paper's text gives no "
        f"values of ψ; the claims are tested at ψ = {CAUTIOUS}.",
        cycle_claims.CAUTION,
        (FIG_5, FIGS_7_8),
    ),
    Section(
        "Memory",
        "Agents judge a strategy's risk from its last W profits. That matters only with risk "
        f"aversion, here ψ = {MEMORY_AVERSION}.",
        cycle_claims.MEMORY,
        (FIG_6,),
    ),
    Section(
        "Concentration",
        "A bank's adjusted degree is its share of firms served × its leverage × its loans. The "
        "index k is the top 5% of banks' share of the total.",
        warning_claims.CONCENTRATION,
        (FIG_9, FIG_10, FIG_13),
    ),
    Section(
        "k as an alarm",
        "A crisis is a crash (output falls by over 15% in a year) within three years, or a slump "
        "(it falls by over 5% a year for the next three). The paper pools 1,000 runs. Shaded rows "
        "are checks of our own.",
        warning_claims.ALARMS,
        (FIG_11, FIG_12),
    ),
    Section(
        "k with firm leverage",
        "Conditioned k is k in years when firm leverage is above its mean, and 0 otherwise.",
        warning_claims.CONDITIONING,
        (FIG_14, FIG_15),
    ),
)

STUDY = register_study(
    Study(
        "early-warning",
        "The model runs at the published parameters. Eq. 14 gains a factor φ, so that banks "
        "receive what firms pay, and Eq. 20 is extended to negative scores. Claims about figures "
        "come from the paper's prose and captions, so they are tested by sign and not by size. "
        "Figs. 1 and 16 show Japanese survey data, and are not redrawn.",
        EXPERIMENTS,
        SECTIONS,
    )
)
