"""The random networks that the experiments are made on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _advice as advice
from .. import _checks as check
from .._checks import Array
from ..learning import RULES
from ..network import Network
from ..patterns import random_patterns

# Symmetric weights always reach a fixed point, though an avalanche can take hundreds of sweeps.
_ENOUGH_SWEEPS = 100_000


def axis(name: str, values: ArrayLike, high: float = np.inf) -> Any:
    """A number from 0 to `high`, or a list of them."""
    array = check.finite(name, values, 0, high)
    if array.ndim > 1 or array.size == 0:
        raise ValueError(f"{name} must be a number or a list of them, not of shape {array.shape}.")
    return array.tolist()


def sizes_and_loads(size: ArrayLike, load: ArrayLike, rule: str) -> tuple[Any, Any]:
    """The first two axes of every experiment, checked before any trial starts."""
    check.option("rule", rule, RULES)
    if 0 < np.min(axis("size", size)) < 1:
        raise TypeError(
            "size must be a whole number of neurons. It comes first, and then the load."
        )
    sizes, loads = np.asarray(size), axis("load", load, high=1000)
    for each in sizes.ravel().tolist():
        check.pattern_size(_pattern_count(check.count("size", each), np.max(loads)), each)
    return sizes.tolist(), loads


def random_network(
    size: int, load: float, rule: str, rng: np.random.Generator
) -> tuple[Array, Network]:
    """Fresh patterns, as int8, and the network that stores them."""
    xi = random_patterns(_pattern_count(size, load), size, rng, dtype=np.int8)
    with advice.unheeded():
        return xi, Network.from_patterns(xi, rule)


def settle(network: Network, cue: Array, rng: np.random.Generator) -> Array:
    """The fixed point that a run without noise comes to."""
    return network.run(cue, max_sweeps=_ENOUGH_SWEEPS, seed=rng).state


def _pattern_count(size: int, load: float) -> int:
    return max(1, round(load * size))
