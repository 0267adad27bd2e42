"""Capacity, and the phase diagram in the plane of load and temperature."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from .. import _checks as check
from .._checks import Array
from . import _replica as replica
from ._arrays import below_one, solve_each
from ._averages import averages


class Solution(NamedTuple):
    """A solution of the replica-symmetric equations. Each entry is a number or an array.

    `m` is the overlap with the recalled pattern. `q` is the mean square of the neurons' time
    averages. `sigma` is the standard deviation of the crosstalk, often written √(αr).
    `free_energy` is for each neuron, and at T = 0 it is the energy.
    """

    m: Any
    q: Any
    sigma: Any
    free_energy: Any


def bit_error_probability(load: ArrayLike) -> float | Array:
    """The chance that a neuron of a stored pattern disagrees with its field: ½ erfc(1/√(2α)).

    This counts the first errors only, and not those that they go on to cause.
    """
    with np.errstate(divide="ignore"):
        return solve_each(lambda load: erfc(np.sqrt(0.5) / np.sqrt(load)) / 2, load=load)


def critical_load(temperature: ArrayLike = 0.0) -> float | Array:
    """The largest load at which a memory exists. It is zero from T = 1 upwards.

    >>> round(hc.theory.critical_load(), 4)
    0.1379
    """
    return solve_each(partial(below_one, replica.critical_load), temperature=temperature)


def global_minimum_load(temperature: ArrayLike = 0.0) -> float | Array:
    """The load below which the memories have a lower free energy than the spin glass.

    It is zero from T = 1 upwards.
    """
    return solve_each(partial(below_one, replica.global_minimum_load), temperature=temperature)


def glass_temperature(load: ArrayLike) -> float | Array:
    """The temperature 1 + √α, below which the neurons freeze even without a memory."""
    return solve_each(lambda load: 1 + np.sqrt(load), load=load)


def retrieval_overlap(load: ArrayLike, temperature: ArrayLike = 0.0) -> float | Array:
    """The overlap m of a recalled memory with its pattern, or zero where there is no memory.

    >>> hc.theory.retrieval_overlap([0.1, 0.137, 0.14]).round(3)
    array([0.998, 0.975, 0.   ])
    """
    return solve_each(_memory, load=load, temperature=temperature)[0]


def replica_solution(
    load: ArrayLike, temperature: ArrayLike = 0.0, *, retrieval: bool = True
) -> Solution:
    """The state that a network keeps if it starts on a pattern: memory, glass or paramagnet.

    With `retrieval=False` it is the solution with m = 0, even where a memory exists.
    """
    check.flag("retrieval", retrieval)

    def solver(load: Array, temperature: Array) -> Array:
        m, sigma = _memory(load, temperature) if retrieval else np.zeros((2, len(load)))
        sigma[m == 0] = replica.glass(load[m == 0], temperature[m == 0])
        q = np.where(m + sigma > 0, np.minimum(averages(m, sigma, temperature)[1], 1), 0)
        return np.array([m, q, sigma, replica.free_energy(m, sigma, load, temperature)])

    return Solution(*solve_each(solver, load=load, temperature=temperature))


def phase(load: ArrayLike, temperature: ArrayLike = 0.0) -> str | Array:
    """Where a point lies: "retrieval", "spin glass" or "paramagnet".

    >>> hc.theory.phase([0.02, 0.2, 0.2], [0.1, 0.1, 2]).tolist()
    ['retrieval', 'spin glass', 'paramagnet']
    """

    def solver(load: Array, temperature: Array) -> Array:
        recalls = (temperature < 1) & (load <= critical_load(temperature))
        frozen = temperature < glass_temperature(load)
        return np.select([recalls, frozen], ["retrieval", "spin glass"], "paramagnet")

    return solve_each(solver, load=load, temperature=temperature)


def _memory(load: Array, temperature: Array) -> Array:
    """Two rows, m and σ, which are zero where there is no memory."""
    result, cold = np.zeros((2, len(load))), temperature < 1
    if cold.any():
        result[:, cold] = replica.retrieval(load[cold], temperature[cold])
    return result
