"""Section 4: the concentration index k as an early warning, beside firm leverage."""

from ..claims import OWN_CHECK, Claim
from ..correlations import correlation
from ..tolerances import Above, Below
from . import statistics as stats
from . import warning_measures as measures
from .cycle_claims import WEAK, co_moves
from .cycle_measures import mean
from .statistics import ALARM, CONDITIONED, LEVERAGE, LIVE, SIGNIFICANT, K
from .warning_measures import auroc, auroc_gain, aurocs

AUROC = "The AUROC, pooled over runs; chance scores 0.5."
GAIN = "The difference of their AUROCs."

CONCENTRATION = (
    Claim(
        "k reaches 0.5",
        "Section 4",
        "at least 0.5",
        mean(lambda runs: stats.yearly(runs, "k").max(axis=1)),
        Above(ALARM),
        "Each run's highest annual k.",
        context=measures.peak_context,
    ),
    co_moves("k", "output", "Fig. 10", WEAK),
    co_moves("k", "bank_leverage", "Fig. 10", WEAK),
    co_moves("k", "firm_leverage", "Fig. 10"),
    co_moves("k", "adjusted_degree", "Fig. 10"),
    Claim(
        "High k comes before low output",
        "Fig. 10",
        "negative",
        mean(correlation("k", "output", -4)),
        Below(weak=SIGNIFICANT),
        "The correlation with output four quarters later.",
    ),
    Claim(
        "k falls in the year after a crash",
        "Fig. 13",
        "negative",
        measures.k_change(1),
        Below(),
        "Its relative change, averaged over crashes.",
        context=measures.crash_context,
    ),
)

ALARMS = (
    *(
        Claim(
            f"A crisis is likelier after k ≥ {high} than after k ≥ {low}",
            "Fig. 11",
            "rises",
            measures.probability_rise(low, high),
            Above(),
            "The rise in the probability of a crisis, given an alarm.",
            context=measures.probability_context(low, high),
        )
        for low, high in ((0.3, 0.5), (0.5, 0.7))
    ),
    Claim(
        "At k ≥ 0.5 the hit ratio exceeds the false alarm ratio",
        "Fig. 12",
        "higher",
        measures.hits_over_false_alarms,
        Above(),
        "The difference of the two ratios.",
        context=measures.hits_context,
    ),
    Claim(
        "k warns better than chance (AUROC)",
        "Fig. 12",
        "above 0.5",
        auroc(K),
        Above(0.5),
        AUROC,
        context=aurocs(K, LEVERAGE),
    ),
    Claim(
        "Firm leverage warns better than chance (AUROC)",
        OWN_CHECK,
        None,
        auroc(LEVERAGE),
        Above(0.5),
        AUROC,
    ),
    Claim(
        "k warns better than firm leverage",
        OWN_CHECK,
        None,
        auroc_gain(K, LEVERAGE),
        Above(),
        GAIN,
        "The paper scores k against chance only. Firm leverage is the plain rival: it needs no "
        "data on who lends to whom. The ROC curves cross: leverage ranks all years better, but k "
        "is the better alarm when alarms must be rare, as at k ≥ 0.5.",
    ),
)

CONDITIONING = (
    Claim(
        "Firm leverage is higher at hits than at false alarms",
        "Fig. 14",
        "higher",
        measures.leverage_at_hits,
        Above(),
        "The difference of the two means, for an alarm at k ≥ 0.5.",
        context=measures.leverage_context,
    ),
    Claim(
        "Conditioned k warns better than chance (AUROC)",
        "Fig. 15",
        "above 0.5",
        auroc(CONDITIONED),
        Above(0.5),
        AUROC,
    ),
    Claim(
        "Conditioned k warns better than k",
        "Fig. 15",
        "higher",
        auroc_gain(CONDITIONED, K),
        Above(),
        GAIN,
        context=aurocs(CONDITIONED, K, LEVERAGE),
    ),
    Claim(
        "Conditioned k warns of crashes alone better than k",
        "Fig. 15",
        "higher",
        auroc_gain(CONDITIONED, K, stats.crash_ahead),
        Above(),
        "The same, with slumps not counted as crises.",
        context=aurocs(CONDITIONED, K, LEVERAGE, label=stats.crash_ahead),
    ),
    Claim(
        "Conditioned k warns better than firm leverage",
        OWN_CHECK,
        None,
        auroc_gain(CONDITIONED, LEVERAGE),
        Above(),
        GAIN,
        "Conditioning keeps one bit of leverage, above or below its mean, and gives every "
        "low-leverage year the same score.",
    ),
    Claim(
        "Live conditioned k warns better than chance (AUROC)",
        OWN_CHECK,
        None,
        auroc(LIVE),
        Above(0.5),
        AUROC,
        context=aurocs(LIVE, CONDITIONED, K, LEVERAGE),
    ),
    Claim(
        "Live conditioned k warns better than k",
        OWN_CHECK,
        None,
        auroc_gain(LIVE, K),
        Above(),
        GAIN,
        "The paper's condition compares leverage with its average, read here as the whole run's, "
        "which nobody knows at the time. The live signal uses the mean so far.",
    ),
)
