"""The accelerator economy's speed and scaling: python -m benchmarks.accelerator"""

import tracemalloc

from creditnet.model import AcceleratorModel

from .report import Result, seconds_per_call, show, yardstick

WARM_UP = 200  # periods until sizes and failure rates have settled


def warmed(scale: int = 1, **parameters: object) -> AcceleratorModel:
    """The economy with `scale` times the paper's agents."""
    sizes = {"n_downstream": 500 * scale, "n_upstream": 250 * scale, "n_banks": 100 * scale}
    return AcceleratorModel(seed=1, **sizes, **parameters).run(WARM_UP)


def peak_memory(scale: int) -> int:
    """The most bytes held at once while building the economy and running it."""
    tracemalloc.start()
    try:
        warmed(scale)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main() -> None:
    seconds = seconds_per_call(
        {
            "plain Mesa": yardstick(),
            "partner choice": warmed().step,
            "random matching": warmed(matching="random").step,
            "tenfold": warmed(10).step,
            "hundredfold": warmed(100).step,
        }
    )
    plain, period = seconds["plain Mesa"], seconds["partner choice"]
    results = [
        Result("A plain Mesa period", plain * 1000, "ms"),
        Result("An accelerator period", period * 1000, "ms"),
        *(
            Result(f"Speed-up, {matching}", plain / seconds[matching], "×", at_least=30)
            for matching in ("partner choice", "random matching")
        ),
        Result("Time, 850 → 8,500 agents", seconds["tenfold"] / period, "×", at_most=12),
        Result("Memory, 850 → 8,500 agents", peak_memory(10) / peak_memory(1), "×", at_most=12),
        Result("Time, 8,500 → 85,000 agents", seconds["hundredfold"] / seconds["tenfold"], "×"),
    ]
    show("The accelerator economy", results)


if __name__ == "__main__":
    main()
