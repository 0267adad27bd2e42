"""Solving the replica-symmetric equations of Amit, Gutfreund and Sompolinsky.

With h = m + σz and z a standard Gaussian, they are

    m = ⟨tanh(h/T)⟩,   q = ⟨tanh²(h/T)⟩,   σ = √(αq) / (1 − C),   C = (1 − q)/T.

Iterating them slows to a halt at a phase boundary. So they are read backwards: choose the noise σ,
solve the first for m, and let the last say which load α makes that noise. Along the solutions with
m > 0 the load rises from zero to a peak, the critical load, and the rising side is the stable one.

The arguments are vectors of the same length.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from .._checks import Array
from ._averages import averages, mean_log_cosh

# Closer than this to T = 1, rounding error swamps the equations. There m², q and σ² are
# proportional to 1 − T, and the loads to (1 − T)², so the solution is scaled from this distance.
_NEAR_ONE = 1e-5
# In units of √(1 − T), the σ of the peak lies between the outer two of these at every temperature.
_AROUND_PEAK = (0.3, 0.55, 0.75)


def critical_load(temperature: Array) -> Array:
    """The height of the peak, for T < 1."""
    temperature, scale = _away_from_one(temperature)
    return (scale * _peak(temperature)[1]) ** 2


def retrieval(load: Array, temperature: Array) -> tuple[Array, Array]:
    """m and σ of the memory, for T < 1. Both are zero above the critical load."""
    temperature, scale = _away_from_one(temperature)
    widest, highest = _peak(temperature)
    exists = load <= (scale * highest) ** 2
    m, sigma = np.zeros((2, len(load)))
    temperature, target = temperature[exists], (np.sqrt(load) / scale)[exists]
    sigma[exists] = _root(
        lambda sigma, temperature, target: _memory_root_load(sigma, temperature) - target,
        (0 * target, widest[exists]),
        (temperature, target),
    )
    m[exists] = _overlap(sigma[exists], temperature)
    return m * np.sqrt(scale), sigma * np.sqrt(scale)


def glass(load: Array, temperature: Array) -> Array:
    """σ of the solution with m = 0. It is zero in the paramagnet."""
    frozen = temperature < 1 + np.sqrt(load)
    sigma = np.zeros(len(load))
    temperature, target = temperature[frozen], np.sqrt(load[frozen])
    sigma[frozen] = _root(
        lambda sigma, temperature, target: _root_load(0 * sigma, sigma, temperature) - target,
        (1e-9 * (1 + target), 1 + target),
        (temperature, target),
    )
    return sigma


def global_minimum_load(temperature: Array) -> Array:
    """The load at which the memory and the glass have the same free energy, for T < 1."""

    def excess(sigma: Array, temperature: Array) -> Array:
        m = _overlap(sigma, temperature)
        load = _root_load(m, sigma, temperature) ** 2
        rival = free_energy(0 * m, glass(load, temperature), load, temperature)
        return free_energy(m, sigma, load, temperature) - rival

    temperature, scale = _away_from_one(temperature)
    widest = _peak(temperature)[0]
    sigma = _root(excess, (widest / 4, widest), (temperature,))
    return (scale * _memory_root_load(sigma, temperature)) ** 2


def free_energy(m: Array, sigma: Array, load: Array, temperature: Array) -> Array:
    """The free energy for each neuron, at a solution."""
    slope = averages(m, sigma, temperature)[2]
    # 1 − C can vanish only together with the load.
    logarithm = np.log1p(-np.minimum(slope, 1 - 1e-16))
    crosstalk = load * (1 + temperature * logarithm) + sigma**2 * (2 * slope - 1)
    return (m**2 + crosstalk) / 2 - mean_log_cosh(m, sigma, temperature)


def _overlap(sigma: Array, temperature: Array) -> Array:
    """The positive root of m = ⟨tanh(h/T)⟩. The mean is concave, so Newton descends on it."""
    m = np.sqrt(np.minimum(1, 3 * (1 - temperature)))  # an upper bound
    for _ in range(50):
        mean, _, slope = averages(m, sigma, temperature)
        step = (m - mean) / (1 - slope)
        m = m - step
        if np.all(np.abs(step) <= 1e-8 * m):
            break
    return np.minimum(m, 1)


def _root_load(m: Array, sigma: Array, temperature: Array) -> Array:
    """√α, from the equation for σ."""
    _, q, slope = averages(m, sigma, temperature)
    return sigma * (1 - slope) / np.sqrt(q)


def _memory_root_load(sigma: Array, temperature: Array) -> Array:
    return _root_load(_overlap(sigma, temperature), sigma, temperature)


def _peak(temperature: Array) -> tuple[Array, Array]:
    """σ and √α at the critical load."""
    distinct, place = np.unique(temperature, return_inverse=True)
    found = elementwise.find_minimum(
        lambda sigma, temperature: -_memory_root_load(sigma, temperature),
        [width * np.sqrt(1 - distinct) for width in _AROUND_PEAK],
        args=(distinct,),
        tolerances={"xrtol": 1e-7},
    )
    return found.x[place], -found.f_x[place]


def _root(
    function: Callable[..., Array], ends: tuple[Array, Array], args: tuple[Array, ...]
) -> Array:
    """Where a rising function is zero. If rounding has put that beyond an end, it is that end."""
    if not len(ends[0]):
        return ends[0]
    tolerances = {"xrtol": 1e-11, "fatol": 1e-100}
    found = elementwise.find_root(function, ends, args=args, tolerances=tolerances)
    return np.where(found.success, found.x, np.where(found.f_bracket[0] > 0, *ends))


def _away_from_one(temperature: Array) -> tuple[Array, Array]:
    """A temperature that is safe to solve at, and the ratio of the two distances from 1."""
    safe = np.minimum(temperature, 1 - _NEAR_ONE)
    return safe, (1 - temperature) / (1 - safe)
