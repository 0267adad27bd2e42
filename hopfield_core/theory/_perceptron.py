"""What one neuron can store with the best possible weights, whatever rule finds them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, ndtr

from .. import _checks as check
from .._checks import Array
from ._arrays import solve_each


def separable_share(count: ArrayLike, inputs: ArrayLike) -> Any:
    """The share of the labellings of `count` patterns that a neuron with no threshold can learn.

    This is Cover's count, 2 Σ C(count − 1, k) over k < `inputs`, divided by 2^count. It is exact
    for patterns in general position, which patterns of ±1 nearly are if there are many inputs.
    A neuron in a network of N has N − 1 inputs.
    """
    for name, values, least in (("count", count, 0), ("inputs", inputs, 1)):
        array = check.finite(name, values, low=least)
        if (broken := array[array != np.round(array)]).size:
            raise ValueError(
                f"{name} must be a whole number, not {broken[0]}. Pass `np.round({name})`."
            )

    def share(count: Array, inputs: Array) -> Array:
        # The chance of fewer than `inputs` heads in count − 1 tosses of a coin.
        return np.where(count > inputs, betainc(np.maximum(count - inputs, 1), inputs, 0.5), 1.0)

    return solve_each(share, count=count, inputs=inputs)


def gardner_capacity(margin: ArrayLike = 0.0) -> Any:
    """The most random patterns for each input that any weights can store with this `margin`.

    The margin κ is the least aligned field, divided by the length of the neuron's vector of
    weights. Gardner's result for many inputs is 1/((1 + κ²)Φ(κ) + κφ(κ)).

    >>> hc.theory.gardner_capacity([0, 1]).round(2)
    array([2.  , 0.52])
    """

    def capacity(margin: Array) -> Array:
        with np.errstate(over="ignore"):  # an enormous margin rightly gives zero
            density = np.exp(-(margin**2) / 2) / np.sqrt(2 * np.pi)
            return 1 / ((1 + margin**2) * ndtr(margin) + margin * density)

    return solve_each(capacity, margin=margin)
