"""Catullo, Gallegati and Palestrini's policy paper (2015), claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import cycle_claims, logit_claims, policy_claims
from .experiments import EXPERIMENTS
from .figures import FIG_2, FIG_3, FIG_4, FIG_5, FIG_6, FIG_7, FIG_8, ONE_HISTORY

SECTIONS = (
    Section(
        "Calibration",
        "Each run lasts 500 quarters, of which the last 132 count. A year is the mean of four "
        "quarters, and growth is its simple rate of change.",
        cycle_claims.CALIBRATION,
    ),
    Section(
        "What moves with the cycle",
        "Correlations of HP-filtered quarterly series, with output, credit and the degree in logs.",
        cycle_claims.CO_MOVEMENT,
        (FIG_2, FIG_3),
    ),
    Section(
        "Early warning",
        "Eq. 16 is a logit of a crisis year on five lags of annual log changes, with one effect "
        "per run. As in the paper a panel has 35 runs of 33 years. Values are means over panels, "
        "and a number is judged by the standard error that the paper prints beside it.",
        logit_claims.SCORES + logit_claims.SLOPES,
        (FIG_4,),
    ),
    Section(
        "Early warning with surviving credit",
        "The same logits, counting only new loans whose firm and bank outlast the quarter. This "
        "definition was picked, among several, because it gives the published signs, so agreement "
        "here is no test of the paper. It carries news of the latest bank failures.",
        logit_claims.WITH_SURVIVING_CREDIT,
    ),
    Section(
        "Table 5: values",
        "Each history is forked after 432 quarters and runs 17 more years under every policy, "
        "meeting the same shocks. The number after a trigger is its threshold. p(int) is the share "
        "of banks restricted; p(−5%) and p(−10%) are the shares of years with such a fall. The "
        "paper prints no errors here, so a cell must be within 10%. For a rare crisis that is less "
        "than the noise of the paper's own 35 runs.",
        policy_claims.VALUES,
        (ONE_HISTORY,),
    ),
    Section(
        "Table 5: differences from no policy",
        "Paired tests on the same histories. “Lower” is a cell that the paper stars, and “n.s.” "
        "one that it does not; those are tested on the paper's 35 runs.",
        policy_claims.STARS,
    ),
    Section(
        "How tight a cap",
        "A permanent cap on all banks. The mild one is at 7.",
        policy_claims.CAP,
        (FIG_5,),
    ),
    Section(
        "Timing",
        "The early-warning policy acts when credit or the degree has grown by over 12.5%. The "
        "paper's acts in 16.5% of quarters, and is set against a random one that acts as often. "
        "Ours acts more often, so it also meets random policies at 28% and 35%.",
        policy_claims.TIMING,
        (FIG_6,),
    ),
    Section(
        "Targeting",
        "Only large or well-connected banks are restricted. The paper's threshold of “0.3%” is "
        "read as 0.3. It puts no number on “no loss” or “few”: here they are under 0.005 in log "
        "output, and under a tenth of banks.",
        policy_claims.TARGETING,
        (FIG_7, FIG_8),
    ),
)

STUDY = register_study(
    Study(
        "policy",
        "The model runs at the published parameters. As printed, the firms' profitability rule "
        "allows no credit at all, so m multiplies both its terms here. That and other readings "
        "were chosen by comparing results with the paper, which makes agreement partly a fit. "
        "Claims about figures come from the paper's prose, and are tested by sign. Tables 1 and 2 "
        "use Japanese data, and are not tested.",
        EXPERIMENTS,
        SECTIONS,
    )
)
