"""The credit chain's speed, and its growth with size: python -m benchmarks.supply_chain"""

import gc
import tracemalloc
from itertools import pairwise

from creditnet.model import SupplyChainModel

from .report import Result, seconds_per_call, show, yardstick

SCENARIOS = (1, 2, 3)
WIDTHS = (250, 2500, 25_000)
WARM_UP = 50


def peak_bytes(width: int) -> int:
    """The most memory held while building a model and running it."""
    gc.collect()
    tracemalloc.start()
    SupplyChainModel(seed=1, paper_scenario=3, firms_per_level=width).run(WARM_UP)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    settings = {f"scenario {each}": {"paper_scenario": each} for each in SCENARIOS}
    settings |= {str(each): {"paper_scenario": 3, "firms_per_level": each} for each in WIDTHS}
    steps = {
        name: SupplyChainModel(seed=1, **each).run(WARM_UP).step for name, each in settings.items()
    }
    seconds = seconds_per_call({"plain Mesa": yardstick(), **steps})
    memory = {width: peak_bytes(width) for width in WIDTHS}
    results = [
        Result("A plain Mesa period", seconds["plain Mesa"] * 1000, "ms"),
        Result("A period of scenario 1", seconds["scenario 1"] * 1000, "ms"),
    ]
    for each in SCENARIOS:
        ratio = seconds["plain Mesa"] / seconds[f"scenario {each}"]
        results.append(Result(f"Speed-up, scenario {each}", ratio, "×", at_least=30))
    for small, large in pairwise(WIDTHS):
        sizes = f"{4 * large:,} firms over {4 * small:,}"
        results += [
            Result(f"Time, {sizes}", seconds[str(large)] / seconds[str(small)], "×", at_most=12),
            Result(f"Memory, {sizes}", memory[large] / memory[small], "×", at_most=12),
        ]
    show("The credit chain", results)


if __name__ == "__main__":
    main()
