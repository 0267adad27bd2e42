"""Mean-field annealing, with every row and column of the state held to a sum of one."""

from __future__ import annotations

import math
from contextlib import closing

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array, Seed
from .._progress import Progress, tracked
from ..kernels import tsp as kernels
from ._tours import (
    MAX_ANNEALED,
    Attempt,
    Tour,
    attempt,
    check_recording,
    distance_matrix,
    from_first_city,
    measured,
)

_STEPS = 10  # Euler steps at each temperature
_DT = 0.6
_KICK = 1.5  # the standard deviation of the random push at each temperature, in units of it
_DECIDED = 0.9  # a run ends when every stop has an output above this
_COLDEST = 0.02  # or else at this temperature, as a share of the least spacing
_OVERDUE = 0.2  # a city should have decided when the temperature falls to this share of its γ
_COINCIDENT = 1e-8  # as a share of the greatest distance
# The (self-coupling, cooling) of successive restarts. Slow cooling is best on most maps, but it
# settles the order of tight clusters in the same way every time, right or wrong.
_TURNS = ((1.3, 0.97), (1.0, 0.9), (1.7, 0.97), (1.3, 0.8), (1.0, 0.97), (1.7, 0.9))
_LAST_RESORTS = tuple(4.0**k for k in range(1, 16))  # self-couplings, up to beyond any distance


def solve(
    distances: ArrayLike,
    seed: Seed = None,
    *,
    restarts: int | None = None,
    progress: Progress = None,
) -> Tour:
    """The shortest tour from several runs of `anneal`, for up to 400 cities in any unit.

    There is no repair and no local search. The runs use `insist`, and take turns with a few
    self-couplings and rates of cooling. If none ends on a tour, more follow with ever stronger
    self-coupling. By default `restarts` is 48 on small maps, 27 at 100 cities and 5 on the
    largest. `progress`, such as `cr.progress`, is called as
    `progress(items, total=, desc=)`. The order starts at city 0.
    """
    d, rng = distance_matrix(distances, MAX_ANNEALED), check.generator(seed)
    if restarts is None:
        restarts = int(np.clip(27 * (100 / len(d)) ** 2, 5, 48))
    runs = tracked(range(check.count("restarts", restarts)), "annealing", progress=progress)

    def run(self_coupling: float, cooling: float) -> Tour:
        return anneal(d, rng, self_coupling=self_coupling, cooling=cooling, insist=True)

    with closing(runs):
        best = min((run(*_TURNS[k % len(_TURNS)]) for k in runs), key=lambda tour: tour.length)
    for self_coupling in _LAST_RESORTS:
        if not best.valid:
            best = run(self_coupling, 0.9)
    return Tour(None, math.inf) if best.order is None else measured(d, from_first_city(best.order))


def anneal(
    distances: ArrayLike,
    seed: Seed = None,
    *,
    self_coupling: float = 1.3,
    cooling: float = 0.97,
    insist: bool = False,
    record: bool = False,
) -> Attempt:
    """Cool a network once, from the temperature at which the uniform state becomes unstable.

    The outputs V are exp(u/T), scaled until every row and column sums to one. Each u relaxes
    towards its field: minus the expected length of its two legs, plus γV. A city's γ is
    `self_coupling` times its mean distance from its two nearest neighbours. Too little leaves
    cities sharing stops, and too much freezes a long tour. With `insist`, the γ of a city that is
    late to choose a stop grows as fast as the temperature falls.

    At each temperature the network gets a small random push and ten Euler steps, and then T is
    multiplied by `cooling`. A state is the mean of the outputs over those steps, and `record`
    keeps one for each temperature.
    """
    given, rng = distance_matrix(distances, MAX_ANNEALED), check.generator(seed)
    self_coupling = check.number("self_coupling", self_coupling, 0, _LAST_RESORTS[-1])
    cooling = check.number("cooling", cooling, 0.1, 0.9999)
    n, unit = len(given), given.max() or 1.0
    d = given / unit
    spacing = _spacing(d)
    gamma = self_coupling * spacing
    coldest = _COLDEST * spacing.min()
    hottest = max(_critical_temperature(d, gamma), coldest)
    temperatures = hottest * cooling ** np.arange(1 + math.log(coldest / hottest, cooling))
    if record:
        check_recording(len(temperatures), n)

    u, bias = np.zeros((n, n)), np.zeros(n)  # the kernel has a row for each stop
    states, stages = [], 0
    for temperature in tracked(temperatures, "cooling"):
        u += _KICK * temperature * rng.standard_normal((n, n)).T
        v = kernels.relax(d, gamma, u, bias, temperature, _DT, _STEPS).T
        stages += 1
        if record:
            states.append(v)
        waiting = v.max(axis=1) <= _DECIDED
        if not waiting.any() and v.max(axis=0).min() > _DECIDED:
            break
        if insist:
            gamma[waiting & (temperature < _OVERDUE * gamma)] /= cooling
    kept = np.arange(0 if record else stages - 1, stages)
    frames = np.minimum(states or [v], 1.0)
    return attempt(given, frames, (kept + 1) * _STEPS * _DT, unit * temperatures[kept])


def _spacing(d: Array) -> Array:
    """Each city's mean distance from its two nearest neighbours, ignoring any that coincide."""
    return np.sort(np.where(d > _COINCIDENT, d, 1.0), axis=1)[:, :2].mean(axis=1)


def _critical_temperature(d: Array, gamma: Array) -> float:
    """The temperature below which some ripple on the uniform state V = 1/n grows.

    A ripple with k waves along the tour feels the matrix γ − 2cos(2πk/n) d. Its largest
    eigenvalue is convex in the cosine, so only the longest and the shortest waves matter.
    """
    n = len(d)
    centre = np.eye(n) - 1 / n
    waves = (np.diag(gamma) - 2 * math.cos(2 * math.pi * k / n) * d for k in (1, n // 2))
    return max(np.linalg.eigvalsh(centre @ wave @ centre)[-1] for wave in waves) / n
