"""One named random stream per source of chance."""

import secrets
from typing import Any
from zlib import crc32

import numpy as np

from ...support.errors import InputError, whole_number

MAX_SEED = 2**63 - 1  # the largest whole number that TOML and Parquet hold


def checked_seed(seed: object) -> int:
    """`seed` as an int. Raises `InputError`."""
    return whole_number("seed", seed, 0, MAX_SEED)


def resolve_seed(seed: object, rng: object) -> int:
    """The seed meant by `seed=` or Mesa's `rng=`; a fresh one if neither is given."""
    if seed is not None and rng is not None:
        raise InputError("Give seed or rng, not both.")
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**32))
    given = rng if seed is None else seed
    return secrets.randbits(32) if given is None else checked_seed(given)


def seed_from(*numbers: int) -> int:
    """One seed from several, so that changing any of them gives unrelated draws."""
    return int(np.random.SeedSequence(numbers).generate_state(1, np.uint64)[0] >> 1)


class Streams(dict[str, np.random.Generator]):
    """Generators by name, each made from the seed on first use.

    Deal each agent the same number of draws every period, whatever happens in it. Two runs from
    one seed then meet the same shocks, however far their parameters and policies drive them apart.
    """

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.seed = seed

    def __missing__(self, name: str) -> np.random.Generator:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(crc32(name.encode()),))
        stream = self[name] = np.random.Generator(np.random.PCG64(sequence))
        return stream

    def dated(self, name: str, period: int) -> np.random.Generator:
        """A new generator for one period. Using it, or not, moves no stream."""
        sequence = np.random.SeedSequence(self.seed, spawn_key=(crc32(name.encode()), period))
        return np.random.Generator(np.random.PCG64(sequence))

    def reseed(self, seed: int) -> None:
        """Start every stream again from another seed, in place, as a model may hold on to one."""
        fresh, self.seed = Streams(seed), seed
        for name, stream in self.items():
            stream.bit_generator.state = fresh[name].bit_generator.state

    def kernel_seed(self, name: str) -> int:
        """A seed for compiled code that needs an unknown number of draws, at the price of one."""
        return int(self[name].random() * 2**32)

    def states(self) -> dict[str, Any]:
        """Where each stream stands, as plain data."""
        return {name: stream.bit_generator.state for name, stream in self.items()}

    def restore(self, states: dict[str, Any]) -> None:
        """Go on from `states`."""
        self.reseed(self.seed)
        for name in self.keys() - states.keys():
            del self[name]
        for name, state in states.items():
            self[name].bit_generator.state = state
