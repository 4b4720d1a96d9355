"""Noticing a varied parameter that did nothing: its values gave the same runs on the same seeds."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from hashlib import blake2b

import numpy as np
from numpy.typing import ArrayLike

Trial = tuple[int, Sequence[Hashable], bytes]
"""A run's seed, its value of each varied parameter, and its fingerprint; empty if it failed."""


def fingerprint(series: Iterable[ArrayLike]) -> bytes:
    """A few bytes that two runs share only if all their series are the same."""
    digest = blake2b(digest_size=16)
    for values in series:
        digest.update(np.asarray(values, float).tobytes())
    return digest.digest()


def idle_notice(names: Sequence[str], trials: Iterable[Trial]) -> str:
    """A sentence on those of the varied parameters that changed no run; empty if all acted."""
    finished = [trial for trial in trials if trial[2]]
    idle = [name for at, name in enumerate(names) if _is_idle(at, finished)]
    if not idle:
        return ""
    listed = " and ".join(filter(None, [", ".join(idle[:-1]), idle[-1]]))
    return (
        f"Varying {listed} changed nothing: on the same seed, every value gave exactly the same "
        "series. A parameter may need another setting to act, such as a policy, or a longer run."
    )


def _is_idle(at: int, trials: Iterable[Trial]) -> bool:
    """Only runs that differ in this parameter alone can tell."""
    first_seen: dict[Hashable, bytes] = {}
    tried: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
    for seed, values, found in trials:
        others = seed, *values[:at], *values[at + 1 :]
        if first_seen.setdefault(others, found) != found:
            return False
        tried[others].add(values[at])
    return any(len(values) > 1 for values in tried.values())
