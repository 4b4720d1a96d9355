"""Battiston, Delli Gatti, Gallegati, Greenwald and Stiglitz (2007), claim by claim."""

from ..claims import Section
from ..study import Study, register_study
from . import analytical_claims, figures, simulation_claims
from .experiments import LONG_RUNS
from .trials import TRIALS

SECTIONS = (
    Section(
        "Growth",
        "Each run has four levels of 250 firms and lasts 1,000 periods, of which the first 200 are "
        "dropped. Scenario 1 has even orders and rigid resources. Scenario 2 has orders by net "
        "worth and adaptive resources.",
        simulation_claims.GROWTH,
        (figures.PATHS, figures.FIG_5),
    ),
    Section("Firms' sizes", "", simulation_claims.SIZES, (figures.FIG_9,)),
    Section(
        "Avalanches",
        "The paper shows avalanches in pictures and does not measure them. Here two bankruptcies "
        "belong to one avalanche if the firms trade directly and fail at most a period apart.",
        simulation_claims.AVALANCHES,
        (figures.FIGS_3_4_10, figures.AVALANCHE_SIZES),
    ),
    Section(
        "Cost feedback",
        "Scenario 3 is scenario 2 with costs that rise after bankruptcies, nearby and anywhere.",
        simulation_claims.FEEDBACK,
    ),
    Section(
        "The four regimes",
        "One firm in the middle of five levels of 41 is made to fail, with even orders and no "
        "chance. The margins are ours, c_r = 0.55 and β = 0.05: at the published ones this failure "
        "spreads in no regime.",
        analytical_claims.REGIMES,
        (figures.FIG_2,),
    ),
    Section("The condition for growth", "", analytical_claims.GROWTH),
    Section("The chance of bankruptcy", "", analytical_claims.BANKRUPTCY),
    Section(
        "If goods are conserved",
        "As printed, Eqs. 8 and 19 let a firm make more than it received, and more than its "
        "capacity. These checks of our own use `conserve_goods`, which allows neither.",
        simulation_claims.CONSERVATION,
    ),
)

STUDY = register_study(
    Study(
        "supply-chain",
        "The model runs at the published parameters. The paper's evidence is mostly pictures, so "
        "most claims are tested by sign. Where it is ambiguous, the reading used is the one that "
        "reproduces the most claims, so those that hold are weaker evidence than those that fail. "
        "Two equations are not as printed: both sums of Eq. 16 are multiplied by c_r, and the "
        "denominators of Eq. 32 include the lost output.",
        (*LONG_RUNS, *TRIALS),
        SECTIONS,
    )
)
