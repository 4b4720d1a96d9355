"""Whether the memory of a batch grows with its number of runs."""

from .batch import batch
from .report import Result, show

FEW, MANY = 200, 2000


def main() -> None:
    few, many = batch(FEW).megabytes, batch(MANY).megabytes
    results = [
        Result(f"Peak memory at {MANY:,} runs", many, "MB"),
        Result(f"  over that at {FEW:,}", many / few, "×", at_most=1.2),
    ]
    show("A long batch", results)
