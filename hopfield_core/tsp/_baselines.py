"""Ways to find a tour without a network."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._progress import tracked
from .._stopping import stop_if_asked
from ..kernels import tsp as kernels
from ._tours import MAX_TWO_OPT, Tour, distance_matrix, from_first_city, measured

MAX_EXACT = 20


def exact(distances: ArrayLike) -> Tour:
    """A shortest tour of up to 20 cities, by Held and Karp's dynamic programming.

    >>> hc.tsp.exact([[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]).length
    14.0
    """
    d = distance_matrix(distances, MAX_EXACT)
    home = len(d) - 1
    between, bits = d[:home, :home], 1 << np.arange(home)
    # shortest[visited, last] is the best path from home through a set of cities, given as bits.
    shortest = np.full((1 << home, home), np.inf)
    shortest[bits, np.arange(home)] = d[home, :home]
    sizes = np.bitwise_count(np.arange(1 << home))
    for size in tracked(range(2, home + 1), "lengths of path"):
        sets = np.flatnonzero(sizes == size)
        for last, bit in enumerate(bits):
            visited = sets[sets & bit > 0]
            shortest[visited, last] = (shortest[visited ^ bit] + between[last]).min(axis=1)

    order, remaining = [home], (1 << home) - 1
    while remaining:
        order.append(int(np.argmin(shortest[remaining] + d[order[-1], :home])))
        remaining ^= 1 << order[-1]
    return measured(d, from_first_city(np.array(order)))


def nearest_neighbour(distances: ArrayLike, *, start: int = 0) -> Tour:
    """The tour that leaves city `start` and always goes to the nearest city not yet visited."""
    d = distance_matrix(distances)
    if check.count("start", start, least=0) >= len(d):
        raise ValueError(f"start must be a city from 0 to {len(d) - 1}, not {start}.")
    return measured(d, kernels.nearest_neighbour(d, int(start)))


def two_opt(distances: ArrayLike, order: ArrayLike | None = None) -> Tour:
    """Improve a tour of up to 2,000 cities until reversing no stretch of it makes it shorter.

    It starts from `order`, or else from the nearest-neighbour tour.
    """
    d = distance_matrix(distances, MAX_TWO_OPT)
    start = nearest_neighbour(d).order if order is None else order
    given = check.numeric("order", start)  # type: ignore[arg-type]
    if given.ndim != 1 or not np.array_equal(np.sort(given), np.arange(len(d))):
        raise ValueError(f"order must list each of the cities 0 to {len(d) - 1} exactly once.")

    path = np.append(given, given[0]).astype(np.int64)
    improved = True
    while improved:
        stop_if_asked()
        improved = kernels.two_opt_pass(d, path)
    return measured(d, path[:-1])
