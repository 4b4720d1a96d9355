"""The Mersenne Twister MT19937 (Matsumoto and Nishimura, 1998), with its state in an array.

It gives the numbers of numba's `np.random`. Seeding that one would reseed users' compiled code too.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

State = NDArray[np.int64]
WORDS, OFFSET = 624, 397


@njit(cache=True)
def seeded(seed: int) -> State:
    """The 32-bit words, and then the position of the next."""
    state = np.zeros(WORDS + 1, np.int64)
    word = seed & 0xFFFFFFFF
    for at in range(WORDS):
        state[at] = word
        word = (1812433253 * (word ^ (word >> 30)) + at + 1) & 0xFFFFFFFF
    return state


@njit(cache=True, inline="always")
def uniform(state: State) -> float:
    """On [0, 1), from 53 bits of two words."""
    high = _next_word(state) >> 5
    return (high * 2**26 + (_next_word(state) >> 6)) / 2**53


@njit(cache=True, inline="always")
def _next_word(state: State) -> int:
    """Each word is twisted when it is needed, since a small market uses few."""
    at = state[WORDS]
    after = state[WORDS] = at + 1 if at + 1 < WORDS else 0
    far = at + OFFSET if at + OFFSET < WORDS else at + OFFSET - WORDS
    mixed = (state[at] & 0x80000000) | (state[after] & 0x7FFFFFFF)
    word = state[at] = state[far] ^ (mixed >> 1) ^ ((mixed & 1) * 0x9908B0DF)
    word ^= word >> 11
    word ^= (word << 7) & 0x9D2C5680
    word ^= (word << 15) & 0xEFC60000
    return word ^ (word >> 18)
