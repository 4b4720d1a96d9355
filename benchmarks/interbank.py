"""The interbank economy's period, and its growth with size: python -m benchmarks.interbank"""

import tracemalloc
from typing import Any

from creditnet.model import InterbankModel

from .report import Result, seconds_per_call, show, yardstick

# Ten times the households and firms, with the same banks and the same number of shops seen.
TENFOLD = {"n_households": 7500, "n_firms": 2500, "shops_seen": 0.02}


def settled(**settings: Any) -> InterbankModel:
    return InterbankModel(seed=1, **settings).run(InterbankModel.burn_in)


def peak_bytes(**settings: Any) -> int:
    """The most memory held while a model is built and run for 50 periods."""
    tracemalloc.start()
    InterbankModel(seed=1, **settings).run(50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    seconds = seconds_per_call(
        {
            "plain Mesa": yardstick(),
            "default": settled().step,
            "liquidation": settled(liquidation=True).step,
            "tenfold": settled(**TENFOLD).step,
        }
    )
    plain, period = seconds["plain Mesa"], seconds["default"]
    results = [
        Result("A plain Mesa period", plain * 1000, "ms"),
        Result("An interbank period", period * 1000, "ms"),
        Result("Speed-up", plain / period, "×", at_least=5),
        Result("Speed-up with liquidation", plain / seconds["liquidation"], "×"),
        Result("Ten times the size: time", seconds["tenfold"] / period, "×", at_most=12),
        Result("Ten times the size: memory", peak_bytes(**TENFOLD) / peak_bytes(), "×", at_most=12),
    ]
    show("The interbank economy", results)


if __name__ == "__main__":
    main()
