"""Section 3 and the appendix: fluctuations, co-movement, impulse responses and caution."""

import numpy as np

from .... import analysis
from ..claims import Claim
from ..correlations import correlation
from ..measures import change
from ..tolerances import Above, Below, Insignificant, Near, Negligible
from . import cycle_measures as measures
from . import statistics as stats
from .cycle_measures import mean, means_along, output_lead, response
from .experiments import AVERSIONS, BASELINE, CAUTIOUS, MEMORIES, at_aversion, at_memory
from .statistics import NAMES, SIGNIFICANT

FLUCTUATIONS = (
    Claim(
        "Annual growth has a standard deviation of about 0.07",
        "Section 3",
        0.07,
        mean(stats.growth_sd),
        Near(0.07),
        "Each run's sd of annual log growth of output.",
    ),
    Claim(
        "Annual growth is positively autocorrelated",
        "Section 3",
        "positive",
        mean(lambda runs: analysis.growth_autocorrelation(stats.yearly(runs, "output"))),
        Above(),
        "Each run's correlation with the year before.",
        "Averaging four quarters makes even a random walk's growth autocorrelated, by about 0.23, "
        "so this is no evidence of momentum in the economy.",
        measures.quarterly_autocorrelation,
    ),
    Claim(
        "Crashes occur",
        "Section 4",
        "occur",
        mean(lambda runs: stats.crashes(runs)[:, 1:].mean(axis=1)),
        Above(),
        "The share of years in which output falls by more than 15%.",
    ),
    Claim(
        "Slumps occur",
        "Section 4",
        "occur",
        mean(lambda runs: stats.slump_ahead(runs).mean(axis=1)),
        Above(),
        "The share of years after which output shrinks by over 5% a year for three years.",
    ),
    Claim(
        "Credit supply equals demand at the start",
        "Appendix",
        1,
        measures.opening_ratio,
        Near(1),
        "Supply over demand in the first quarter.",
        "The published numbers cannot balance. With all strategies equally likely, 500 firms of "
        "equity 1 ask for 500 × 3.5 = 1,750, and 50 banks of equity 5 offer 250 × 4.5 = 1,125. "
        "Banks would have to start with an equity of 7.8.",
        measures.opening_context,
    ),
    Claim(
        "Output neither explodes nor implodes",
        "Appendix",
        "neither",
        mean(lambda runs: np.log2(stats.century_ratio(runs))),
        Negligible(1),
        "Doublings of output from the first decade after the burn-in to the last. The paper gives "
        "no bound; ours is that output neither doubles nor halves.",
    ),
    Claim(
        "Output is relatively stable",
        "Appendix",
        "stable",
        mean(lambda runs: np.log(stats.century_ratio(runs))),
        Negligible(),
        "The log change of output between the same two decades.",
        "Output drifts down, steeply during the burn-in and slowly after it. The likely cause is "
        "that entrants' equity is capped by the survivors' mean, so it sinks with them. The "
        "paper's entry rule can be read in several ways; see the parameter entry_size.",
        measures.median_output,
    ),
)


WEAK = (
    f"The correlation is weak: near or below {SIGNIFICANT:.3f}, the least that one run would show "
    "as significant. Its sign takes many runs to see."
)


def co_moves(x: str, y: str, source: str, explanation: str = "") -> Claim:
    """A positive correlation at lag 0. The paper pales those that are not significant at 5%."""
    subject = NAMES[x] if x == "k" else NAMES[x].capitalize()
    return Claim(
        f"{subject} moves with {NAMES[y]}",
        source,
        "positive",
        mean(correlation(x, y)),
        Above(weak=SIGNIFICANT),
        "The correlation of their cycles at lag 0.",
        explanation,
    )


def output_leads(name: str) -> Claim:
    return Claim(
        f"Output leads {NAMES[name]}",
        "Fig. 3",
        "slightly",
        mean(output_lead(name)),
        Above(),
        "The correlation with output two quarters earlier, less that with output two later.",
    )


CO_MOVEMENT = (
    co_moves("output", "bank_leverage", "Fig. 3"),
    co_moves("output", "firm_leverage", "Fig. 3"),
    co_moves("output", "adjusted_degree", "Fig. 3"),
    output_leads("firm_leverage"),
    output_leads("adjusted_degree"),
    Claim(
        "Excess credit demand anticipates output",
        "Fig. 3",
        "positive",
        mean(correlation("excess_demand", "output", -4)),
        Above(weak=SIGNIFICANT),
        "The correlation with output four quarters later.",
        WEAK,
    ),
    co_moves("firm_leverage", "bad_debt", "Fig. 4"),
    co_moves("firm_leverage", "firm_failures", "Fig. 4"),
    co_moves("output", "firm_target_leverage", "Fig. 4", WEAK),
    co_moves("output", "bank_target_leverage", "Fig. 4"),
)

RESPONSES = (
    Claim(
        "An output shock raises adjusted degree on impact",
        "Fig. 2",
        "positive",
        response("output", "adjusted_degree", 0),
        Above(),
        "The response of its growth in year 0.",
    ),
    Claim(
        "A bank leverage shock lowers output growth the next year",
        "Fig. 2",
        "negative",
        response("bank_leverage", "output", 1),
        Below(),
        "The response in year 1.",
    ),
    Claim(
        "A bank leverage shock raises adjusted degree on impact",
        "Fig. 2",
        "positive",
        response("bank_leverage", "adjusted_degree", 0),
        Above(),
        "The response of its growth in year 0.",
    ),
    Claim(
        "A bank leverage shock raises adjusted degree the next year",
        "Fig. 2",
        "positive",
        response("bank_leverage", "adjusted_degree", 1),
        Above(),
        "The response of its growth in year 1.",
        "The paper's sentence dates the fall in output to the following year and leaves the rise "
        "in degree undated, so both years are tested. Leverage is a factor of adjusted degree "
        "(Eq. 29), which lifts it on impact; part of that rise is undone a year later.",
    ),
)

RISKS = {"growth volatility": stats.growth_sd, "crisis probability": stats.crisis_probability}

CAUTION = (
    *(
        Claim(
            f"Risk aversion lowers {name}",
            "Fig. 5",
            "falls",
            change(statistic, BASELINE, at_aversion(CAUTIOUS)),
            Below(),
            f"The change from ψ = 0 to ψ = {CAUTIOUS}.",
            context=means_along(statistic, "ψ", AVERSIONS, at_aversion),
        )
        for name, statistic in RISKS.items()
    ),
    Claim(
        "Risk aversion weakens the lead of excess demand",
        "Fig. 7",
        "falls",
        change(correlation("excess_demand", "output", -3), BASELINE, at_aversion(CAUTIOUS)),
        Below(),
        f"The change, from ψ = 0 to ψ = {CAUTIOUS}, in its correlation with output three quarters "
        "later.",
    ),
    Claim(
        "With risk aversion, excess demand no longer anticipates output",
        "Fig. 7",
        "none",
        measures.demand_lead_when_cautious,
        Negligible(SIGNIFICANT),
        f"That correlation at ψ = {CAUTIOUS}.",
    ),
)

MEMORY = (
    *(
        Claim(
            f"Longer memory lowers {name}, up to 20 quarters",
            "Fig. 6",
            "falls",
            change(statistic, at_memory(2), at_memory(20)),
            Below(),
            "The change from W = 2 to W = 20.",
            "The clear step is from W = 1, where one profit has no spread and risk aversion "
            "has no effect, to W = 2. The paper's text gives neither its shortest memory nor its "
            "ψ, so it may describe that step, or another ψ.",
            means_along(statistic, "W", MEMORIES, at_memory),
        )
        for name, statistic in RISKS.items()
    ),
    *(
        Claim(
            f"Memory beyond 20 quarters leaves {name} unchanged",
            "Fig. 6",
            "not significant",
            change(statistic, at_memory(20), at_memory(40)),
            Insignificant(),
            "The change from W = 20 to W = 40.",
            "This says little unless shorter memories do have an effect.",
        )
        for name, statistic in RISKS.items()
    ),
)
