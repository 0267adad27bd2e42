"""Symmetric mixtures of n patterns, at a load near zero.

A neuron's field is mz, where the vote z is the sum of its values in the n patterns.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import _checks as check
from .._checks import Array
from ._arrays import below_one, solve_each

_MOST_PATTERNS = 999
_COLDEST = 1e-100  # tanh is an exact step here, and no division overflows


def mixture_overlap(count: int, temperature: ArrayLike = 0.0) -> float | Array:
    """The overlap of a symmetric mixture of `count` patterns with each of them, stable or not.

    It solves m = ⟨z tanh(mz/T)⟩/n, where z is the sum of n = `count` coin tosses, and is zero
    from T = 1 upwards. A `count` of 1 is a memory.
    """
    return solve_each(partial(below_one, partial(_overlap, _count(count))), temperature=temperature)


def mixture_gain(count: int, temperature: ArrayLike = 0.0) -> float | Array:
    """The largest factor by which one update multiplies a small change in a mixture's overlaps.

    The mixture is stable if this is below 1. The most dangerous change favours one of its
    patterns at the expense of another. For an even `count` the gain is infinite at T = 0. From
    T = 1 upwards no mixture is left, and the gain is that of the state with no overlaps, 1/T.
    """
    return solve_each(partial(_gain, _count(count)), temperature=temperature)


def mixture_critical_temperature(count: int) -> float:
    """The temperature below which a symmetric mixture of `count` patterns is stable.

    It is 1 for a single pattern, and 0 for an even `count`, which is never stable.
    """
    count = _count(count)
    if count == 1 or count % 2 == 0:
        return float(count == 1)
    return float(brentq(lambda temperature: mixture_gain(count, temperature) - 1, 0, 0.9))


def _count(count: int) -> int:
    if check.count("count", count) > _MOST_PATTERNS:
        raise ValueError(f"count must be at most {_MOST_PATTERNS}, not {count}.")
    return int(count)


def _votes(count: int) -> tuple[Array, Array]:
    """The values of z, and their probabilities."""
    chances = [math.comb(count, k) / 2**count for k in range(count + 1)]
    return np.arange(-count, count + 1, 2), np.array(chances)


def _overlap(count: int, temperature: Array) -> Array:
    """The right-hand side is concave in m, so Newton's method descends on the positive root."""
    z, chances = _votes(count)
    temperature = np.maximum(temperature, _COLDEST)
    m = np.sqrt(np.minimum(1, 3 * (1 - temperature)))  # an upper bound
    for _ in range(100):
        activity = np.tanh(np.outer(m / temperature, z))
        slope = (1 - activity**2) @ (chances * z**2) / (count * temperature)
        # Next to T = 1, rounding can make the slope 1 or the step longer than m.
        step = (m - activity @ (chances * z) / count) / np.maximum(1 - slope, 1e-15)
        m = m - np.clip(step, 0, m / 2)
        if np.all(step <= 1e-10 * m):
            break
    return m


def _gain(count: int, temperature: Array) -> Array:
    """⟨(1 − ξ¹ξ²) sech²(mz/T)⟩/T, with the mean of ξ¹ξ² taken at each z."""
    z, chances = _votes(count)
    if count > 1:
        chances = chances * (count**2 - z**2) / (count * (count - 1))
    m = below_one(partial(_overlap, count), temperature)
    softness = (1 - np.tanh(np.outer(m / np.maximum(temperature, _COLDEST), z)) ** 2) @ chances
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(softness, temperature, out=np.zeros(len(m)), where=softness > 0)
