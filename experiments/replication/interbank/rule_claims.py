"""Chapter 2: what each capital rule does to defaults, unemployment and the cycle."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....analysis import Estimate, mean_interval
from ..claims import OWN_CHECK, Claim
from ..measures import Context, Measure, mean
from ..results import Results
from ..table import rounded
from ..tolerances import Above, Below, Near, Negligible, Tolerance
from . import risk_statistics as risk
from .risk_experiments import BASE, COVAR, IMPACT, LRMES, PRINTED, RULES, VULNERABILITY, under
from .risk_statistics import Samples, over_pooled

Summary = Callable[[Any], Any]

FOUR = RULES[1:]
TAILS: dict[str, Samples] = {
    "firms' contagious defaults": risk.contagious_firms,
    "banks' contagious defaults": risk.contagious_banks,
    "firms' default rate": risk.firm_default_rate,
    "banks' default rate": risk.bank_default_rate,
}
SPELLS: dict[str, Summary] = {
    "mean": np.mean,
    "95th percentile": lambda lengths: np.percentile(lengths, 95),
}
# The thesis places debtrank-impact between lrmes and delta-covar, and gives it no number.
CYCLES = {BASE: 290, LRMES: 289, IMPACT: 287.5, COVAR: 286, VULNERABILITY: 177}
TAIL = "The mean of the 99th and 99.9th percentiles over all periods"
PEAKS = "The mean gap between the peaks in the autocorrelation of smoothed unemployment."


def _relative(summary: Summary, samples: Samples, rule: str, rivals: Sequence[str]) -> Measure:
    """A rule's summary over the least of its rivals', less 1."""

    def compare(own: Any, *others: Any) -> Any:
        return np.divide(summary(own), min(map(summary, others))) - 1

    return over_pooled(compare, samples, rule, *rivals)


def _levels(summary: Summary, samples: Samples, *rules: str) -> Context:
    def context(results: Results) -> str:
        pools = {rule: np.concatenate(samples(results[under(rule)])) for rule in rules}
        found = (f"{rule}: {rounded(summary(pool))}" for rule, pool in pools.items() if len(pool))
        return f"{'; '.join(found)}."

    return context


def _against(
    text: str,
    source: str,
    published: str | None,
    outcome: tuple[Summary, Samples],
    rules: Sequence[str],
    tolerance: Tolerance,
    what: str,
    **rest: Any,
) -> Claim:
    """The first of `rules` against the best of the others."""
    rule, *rivals = rules
    rival = f"that under {rivals[0]}"
    if len(rivals) > 1:
        rival = f"the least of those under {', '.join(rivals)}"
    return Claim(
        text,
        source,
        published,
        _relative(*outcome, rule, rivals),
        tolerance,
        f"{what}, relative to {rival}, less 1.",
        context=_levels(*outcome, *rules),
        **rest,
    )


def _order_agrees(results: Results) -> Estimate:
    from scipy.stats import kendalltau

    lengths = np.transpose(results.matched(risk.peak_gaps, *map(under, CYCLES)))
    taus: list[Any] = [kendalltau(each, list(CYCLES.values()))[0] for each in lengths]
    return mean_interval(taus)


def _cap_lead(results: Results) -> Estimate:
    rivals = (under(rule) for rule in FOUR if rule != VULNERABILITY)
    own, *others = results.matched(risk.median_cap, under(VULNERABILITY), *rivals)
    return mean_interval(own - np.max(others, axis=0))


def _caps(results: Results) -> str:
    found = (f"{r}: {rounded(mean(risk.median_cap, under(r))(results).value)}" for r in FOUR)
    return f"{'; '.join(found)}."


DEFAULTS = (
    *(
        claim
        for rule in FOUR
        for claim in (
            Claim(
                f"Under {rule}, median contagious defaults do not change",
                "Chapter 2, Fig. 9",
                "notches overlap",
                over_pooled(risk.notch_gap, risk.contagious, rule, BASE),
                Near(0, spread=1),
                "The gap to the baseline's median, over the sum of the two notches.",
                "Most periods have no contagious default, so this is weak evidence.",
                context=_levels(np.median, risk.contagious, rule, BASE),
                cell=(rule, "Median contagious defaults"),
            ),
            *(
                _against(
                    f"Under {rule}, the tail of {what} is thinner",
                    f"Chapter 2, Fig. {10 if 'rate' in what else 9}",
                    "thinner",
                    (risk.tail, samples),
                    (rule, BASE),
                    Below(),
                    TAIL,
                    cell=(rule, f"Tail of {what}"),
                )
                for what, samples in TAILS.items()
            ),
        )
    ),
)

SLUMPS = (
    *(
        Claim(
            f"Under {rule}, unemployment is as under the baseline",
            "Chapter 2, Fig. 11",
            "alike",
            over_pooled(risk.quartile_gap, risk.unemployment, rule, BASE),
            Negligible(),
            "The largest gap between like quartiles, over the baseline's interquartile range.",
        )
        for rule in FOUR
    ),
    *(
        _against(
            f"Under {rules[0]}, spells are {word} by their {label}",
            "Chapter 2, Fig. 11",
            word,
            (summary, risk.spell_lengths),
            rules,
            tolerance,
            f"The {label} of the spells' lengths",
        )
        for word, rules, tolerance in (
            ("shortest", (VULNERABILITY, BASE, LRMES, COVAR), Below()),
            ("shortest", (IMPACT, BASE, LRMES, COVAR), Below()),
            ("longer", (COVAR, BASE), Above()),
        )
        for label, summary in SPELLS.items()
    ),
    *(
        Claim(
            f"Under {rule}, the cycle lasts {length:g} periods",
            "Chapter 2, Fig. 12",
            "286 to 289" if rule == IMPACT else length,
            mean(risk.peak_gaps, under(rule)),
            Near(length),
            PEAKS,
        )
        for rule, length in CYCLES.items()
    ),
    Claim(
        "The rules' order of cycle lengths holds across seeds",
        "Chapter 2, Fig. 12",
        "the same order",
        _order_agrees,
        Above(),
        "Kendall's τ between a seed's five lengths and the published ones.",
    ),
    _against(
        f"Under {VULNERABILITY}, crises are no more frequent",
        "Section 2.5",
        "no more",
        (np.mean, risk.spell_counts),
        (VULNERABILITY, BASE),
        Below(0.1),
        "Spells per run",
        explanation="Spells per run vary so widely between seeds that a rise of 10% can be neither "
        "seen nor ruled out. The thesis's own cycle, 177 periods against 290, would imply one.",
    ),
)

OUTCOMES: dict[str, tuple[tuple[Summary, Samples], str]] = {
    "the tail of contagion": ((risk.tail, risk.contagious), f"{TAIL} of contagious defaults"),
    "the length of spells": ((np.mean, risk.spell_lengths), "The mean length of a spell"),
}

VERDICT = (
    Claim(
        f"The loosest of the four rules is {VULNERABILITY}",
        "Chapter 2, Fig. 13",
        "highest median cap",
        _cap_lead,
        Above(),
        "A run's median cap over all banks in business, less the highest of the other rules'.",
        context=_caps,
    ),
    *(
        _against(
            f"By {name}, {rules[0]} does better than {rivals}",
            "Section 2.5",
            "better",
            outcome,
            rules,
            Below(),
            what,
        )
        for name, (outcome, what) in OUTCOMES.items()
        for rules, rivals in (
            ((VULNERABILITY, LRMES), LRMES),
            ((LRMES, COVAR, IMPACT), "both impact rules"),
        )
    ),
)

AS_PRINTED = (
    Claim(
        f"With gradual deposits, the cycle under {VULNERABILITY} lasts 177 periods",
        OWN_CHECK,
        177,
        mean(risk.peak_gaps, under(PRINTED)),
        Near(177),
        PEAKS,
    ),
    _against(
        "With gradual deposits, that rule thins the tail of contagion",
        OWN_CHECK,
        None,
        (risk.tail, risk.contagious),
        (PRINTED, BASE),
        Below(),
        f"{TAIL} of contagious defaults",
    ),
)
