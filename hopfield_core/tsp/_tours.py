"""Tours, and how to read one from a network's state."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._results import Result

MAX_ANNEALED, MAX_TWO_OPT, MAX_CITIES = 400, 2000, 5000
MAX_RECORDED = 2**26  # numbers in a trajectory


@dataclass(frozen=True, eq=False, repr=False)
class Tour(Result):
    """A round trip: the cities' indices in `order`, and its `length` with the way home included.

    A network can end in a state that is no tour. Then `valid` is False, `order` is None and
    `length` is infinite. Nothing is ever repaired.
    """

    order: Array | None
    length: float

    def __repr__(self) -> str:
        if self.order is None:
            return f"<{type(self).__name__}: no tour, for the network missed or repeated a city>"
        return f"{type(self).__name__}(order={self.order!r}, length={self.length!r})"

    @property
    def valid(self) -> bool:
        """Whether this is a tour, with every city visited exactly once."""
        return self.order is not None


@dataclass(frozen=True, eq=False, repr=False)
class Attempt(Tour):
    """The `Tour` that one run of a network ended on, and how it got there.

    `states` has shape (frames, cities, stops). It holds the last state alone unless the run was
    recorded. `times` has each frame's time. `temperatures` has each frame's temperature in the
    unit of the distances, or is None for a network that is not annealed.
    """

    states: Array
    times: Array
    temperatures: Array | None = None


def decode(distances: ArrayLike, state: ArrayLike) -> Tour:
    """The tour that a state spells, with the outputs above ½ taken as on.

    It is valid only if exactly one neuron is on in each row (city) and each column (stop).
    """
    d = distance_matrix(distances)
    on = outputs(state, len(d)) > 0.5
    if np.all(on.sum(axis=0) == 1) and np.all(on.sum(axis=1) == 1):
        return measured(d, on.argmax(axis=0))
    return Tour(None, math.inf)


def attempt(d: Array, states: Array, times: Array, temperatures: Array | None = None) -> Attempt:
    tour = decode(d, states[-1])
    return Attempt(tour.order, tour.length, states, times, temperatures)


def measured(d: Array, order: Array) -> Tour:
    """The sum is exact, so a tour has the same length from any start and in either direction."""
    return Tour(order, math.fsum(d[order, np.roll(order, -1)]))


def from_first_city(order: Array) -> Array:
    """Of the 2n ways to write a tour, the one that leaves city 0 for its lower neighbour."""
    order = np.roll(order, -order.argmin())
    return order if order[1] < order[-1] else np.roll(order[::-1], 1)


def distance_matrix(distances: ArrayLike, most: int = MAX_CITIES) -> Array:
    """A fresh symmetric matrix with a zero diagonal, for 3 to `most` cities."""
    given = check.numeric("distances", distances)
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise ValueError(
            f"distances must be a square matrix, not of shape {given.shape}. If these are "
            "coordinates, a city to a row, pass "
            "`scipy.spatial.distance.cdist(distances, distances)`."
        )
    if len(given) < 3:
        raise ValueError(f"A tour needs at least 3 cities, not {len(given)}.")
    if len(given) > most:
        raise ValueError(
            f"{len(given):,} cities are too many for this method, whose limit is {most:,}. "
            + _what_takes(len(given))
        )
    d = check.finite("distances", given, low=0, high=1e300).copy()
    np.fill_diagonal(d, 0)
    lopsided = np.argwhere(np.abs(d - d.T) > 1e-6 * d + 1e-12 * d.max())
    if len(lopsided):
        x, y = lopsided[0]
        raise ValueError(
            f"distances must be symmetric, but [{x}, {y}] is {d[x, y]:.8g} and [{y}, {x}] is "
            f"{d[y, x]:.8g}. To average the two directions, pass "
            "`np.add(distances, np.transpose(distances)) / 2`."
        )
    return (d + d.T) / 2


def _what_takes(cities: int) -> str:
    methods = {"solve": MAX_ANNEALED, "two_opt": MAX_TWO_OPT, "nearest_neighbour": MAX_CITIES}
    for name, most in methods.items():
        if cities <= most:
            return f"`hc.tsp.{name}(distances)` takes up to {most:,}."
    return "Use a dedicated solver, such as Concorde or LKH."


def outputs(state: ArrayLike, cities: int, many: bool = False) -> Array:
    """One state with outputs from 0 to 1 or, if `many`, a stack of them."""
    v = check.finite("state", state, 0, 1)
    if v.shape[-2:] != (cities, cities) or v.ndim > 2 + many:
        raise ValueError(
            f"state must have shape ({cities}, {cities}), a row for each city and a column for "
            f"each stop, not {v.shape}."
        )
    return v


def check_recording(frames: int, cities: int) -> None:
    if frames * cities**2 > MAX_RECORDED:
        raise ValueError(
            f"Recording up to {frames:,} states of {cities} cities is too much: the limit is "
            f"{MAX_RECORDED:,} numbers. Use fewer cities, or record=False."
        )
