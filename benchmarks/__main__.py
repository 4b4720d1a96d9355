"""Measure speed and memory against the targets, on an idle machine: python -m benchmarks"""

import argparse
from importlib import import_module

from creditnet.model import economies
from creditnet.support.narrow_output import spell_out_what_cannot_be_printed

MAIN_PARTS = ("sizes", "batch", "dashboard", "start")
OTHER_PARTS = (
    "variants",
    "long_batch",
    "long_play",
    "classroom",
    "capital_rules",
    "stress",
    "network",
    "own_rules",
)


def main() -> None:
    spell_out_what_cannot_be_printed()
    parts = (*MAIN_PARTS, *OTHER_PARTS)
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        default=MAIN_PARTS,
        metavar="PART",
        help=f"all, or any of {', '.join(parts)}; by default the first {len(MAIN_PARTS)}",
    )
    asked = parser.parse_args().parts
    if unknown := set(asked) - {"all", *parts}:
        parser.error(f"no part is called {min(unknown)!r}; there are {', '.join(parts)}")
    for economy in economies().values():
        economy(seed=1).run(5)  # so that every process finds its kernels compiled
    for part in parts if "all" in asked else asked:
        import_module(f".{part}", __package__).main()


if __name__ == "__main__":
    main()
