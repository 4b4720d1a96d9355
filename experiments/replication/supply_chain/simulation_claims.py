"""Section 4: growth, firms' sizes and avalanches in the three scenarios."""

from ..claims import OWN_CHECK, Claim
from ..measures import Statistic, change, mean
from ..tolerances import Above, Below, Near, Negligible, Tolerance
from . import statistics as stats
from .experiments import CONSERVING, LONG, RARE_LOSSES, S1, S2, S3, THIN, VARIANTS
from .statistics import as_share, values_in

A_FEW_PERCENT = Near(0.055, spread=0.045)  # from 1 to 10
TAIL = 2.02
TREND = "Growth per period, from the least-squares line through log output."
EXPONENT = (
    "Log rank on log output over the largest tenth of producing firms; the median of periods "
    "250, 300, ..., 1,000."
)


def _grows(text: str, source: str, experiment: str) -> Claim:
    published = None if source == OWN_CHECK else "grows"
    return Claim(text, source, published, mean(stats.trend_growth, experiment), Above(), TREND)


def _compared(
    text: str,
    source: str,
    word: str | None,
    statistic: Statistic,
    pair: tuple[str, str],
    tolerance: Tolerance,
    what: str,
    explanation: str = "",
) -> Claim:
    method = f"{what}: {pair[0]} minus {pair[1]}, seed by seed."
    measure, context = change(statistic, pair[1], pair[0]), values_in(statistic, *pair)
    return Claim(text, source, word, measure, tolerance, method, explanation, context)


_OSCILLATIONS = (
    "Output strays from its trend like a random walk, by far more than a few percent over 800 "
    "periods. The paper's words fit if they describe Fig. 8's axis, which is in log₁₀ units, or "
    "short windows with rarer losses of output."
)
GROWTH = (
    _grows("Output grows exponentially in scenario 1", "Fig. 7", S1),
    _grows("Output grows exponentially in scenario 2", "Fig. 7", S2),
    _compared(
        "Scenario 2 grows faster than scenario 1",
        "Fig. 7",
        "faster",
        stats.trend_growth,
        (S2, S1),
        Above(),
        "Trend growth",
    ),
    Claim(
        "De-trended output oscillates by a few percent",
        "Fig. 8",
        "a few percent",
        mean(as_share(stats.detrended_sd), S2),
        A_FEW_PERCENT,
        "The sd of Eq. 31's residuals in scenario 2, as a share of output. A few is 1 to 10.",
        _OSCILLATIONS,
        values_in(as_share(stats.short_window_sd), S2, label="In windows of 100 periods,"),
    ),
    Claim(
        "De-trended output oscillates by a few hundredths in log₁₀ units",
        OWN_CHECK,
        None,
        mean(stats.detrended_sd, S2),
        A_FEW_PERCENT,
        "The same sd, in the units of Fig. 8.",
        _OSCILLATIONS,
        values_in(stats.short_window_sd, S2, label="In windows of 100 periods,"),
    ),
    Claim(
        "With q = 0.005, it oscillates by a few percent within 100 periods",
        OWN_CHECK,
        None,
        mean(as_share(stats.short_window_sd), RARE_LOSSES),
        A_FEW_PERCENT,
        "A changed parameter, and a trend of its own for each window of 100 periods.",
        _OSCILLATIONS,
        values_in(as_share(stats.detrended_sd), RARE_LOSSES, label="Over the whole run,"),
    ),
    Claim(
        "Aggregate growth has an exponential right tail",
        "Fig. 9a",
        "exponential",
        mean(stats.growth_excess, S2),
        Near(1, spread=0.06),
        "The sd over the mean of G's excess above its upper quartile, in scenario 2. An "
        "exponential gives 1 and a normal 0.82; the claim holds within a third of that distance.",
        "Good periods have a ceiling, reached when no large firm fails. The long tail is on the "
        "left, where one does.",
    ),
)

SIZES = (
    Claim(
        "Output has a power-law tail with exponent 2.02",
        "Fig. 9b",
        TAIL,
        mean(stats.tail, S2),
        Near(TAIL),
        f"Scenario 2. {EXPONENT}",
        "This is not an independent test. Of two readings of primary producers' costs, the one "
        "used was chosen partly because it fits this number, and the paper gives no network size.",
    ),
    _compared(
        "Output is less unequal in scenario 1",
        "Fig. 9b",
        "thinner tail",
        stats.tail,
        (S1, S2),
        Above(),
        "The tail exponent",
    ),
    *(
        Claim(
            f"The exponent hardly changes with {name}",
            "Section 4.2",
            "not sensitive",
            stats.relative_change(stats.tail, name, S2),
            Negligible(),
            "The exponent's relative change from scenario 2, seed by seed.",
            "The tail thins when firms fail less often or enter larger, and with more levels. The "
            "paper does not say which parameters it varied, or how far.",
            values_in(stats.tail, name, S2),
        )
        for name in VARIANTS
    ),
)

_REVERSED = (
    "At the published β the order is the reverse; at β = 0.07 it is the paper's. The likely cause "
    "is that orders by net worth tie a firm to one main partner, whose failure is fatal, while "
    "even orders spread the loss over three."
)
_SIZES = (("mean", stats.mean_avalanche), ("largest", stats.largest_avalanche))
AVALANCHES = (
    Claim(
        "Bankruptcies spread upward in scenario 1",
        "Section 3.2",
        "spread",
        mean(stats.seen("upward_ratio"), S1),
        Above(1),
        "An active firm's bankruptcy rate when a customer fails in the same period, over its rate "
        "when none does.",
        context=values_in(stats.failure_rate, S1, S2, S3, label="Bankruptcies per active firm."),
    ),
    Claim(
        "Bankruptcies spread downward in scenario 1",
        "Fig. 3",
        "spread",
        mean(stats.seen("downward_ratio"), S1),
        Above(1),
        "The same for a supplier that failed in the period before.",
        "Most suppliers fail by losing their output. Their last delivery is then zero, and so is "
        "the cost that Eq. 16 leaves their customers with. Downward spread does appear in the "
        "experiment with one forced bankruptcy, at thinner margins.",
    ),
    *(
        _compared(
            f"The {word} avalanche is smaller in scenario 2 than in scenario 1",
            "Figs. 3, 4",
            "smaller",
            statistic,
            (S2, S1),
            Below(),
            f"A run's {word} size",
            _REVERSED,
        )
        for word, statistic in _SIZES
    ),
    *(
        _compared(
            f"With β = 0.07, the {word} avalanche is smaller in scenario 2",
            OWN_CHECK,
            None,
            statistic,
            (THIN[1], THIN[0]),
            Below(),
            f"A run's {word} size",
            _REVERSED,
        )
        for word, statistic in _SIZES
    ),
)

FEEDBACK = (
    _grows("Output still grows exponentially in scenario 3", "Fig. 11", S3),
    _grows("It goes on growing for 3,000 periods", OWN_CHECK, LONG),
    *(
        _compared(text, source, "larger", statistic, (S3, S2), Above(), what)
        for text, source, statistic, what in (
            (
                "Scenario 3 has phases of fast and slow growth",
                "Fig. 12",
                stats.detrended_sd,
                "The sd of de-trended log output",
            ),
            (
                "Aggregate growth swings more in scenario 3",
                "Fig. 13",
                stats.growth_sd,
                "The sd of G",
            ),
            *(
                (
                    f"The {word} avalanche is larger in scenario 3",
                    "Fig. 10",
                    size,
                    f"The {word} size",
                )
                for word, size in _SIZES
            ),
        )
    ),
)

CONSERVATION = (
    *(
        _grows(f"With goods conserved, scenario {at} still grows", OWN_CHECK, name)
        for at, name in enumerate(CONSERVING, 1)
    ),
    Claim(
        "With goods conserved, the tail exponent is still 2.02",
        OWN_CHECK,
        None,
        mean(stats.tail, CONSERVING[1]),
        Near(TAIL),
        f"Scenario 2. {EXPONENT}",
        "The tail is far heavier. It would match 2.02 only if that were the exponent of the "
        "density, which is larger by 1, but Fig. 9b plots the cumulative distribution.",
        values_in(stats.detrended_sd, *CONSERVING, label="The sd of de-trended log output."),
    ),
)
