"""The exercises of 09_travelling_salesman."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from ... import _checks as check
from ... import tsp
from ..._checks import Array
from ._kinds import Function, Open, Value, attempted

_TRIALS, _NEEDED = 40, 34


def _tours(rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    for n in (5, 6, 7, 8, 9, 10):
        cities = rng.random((n, 2))
        yield cdist(cities, cities), np.eye(n)[:, rng.permutation(n)]


def _length(d: Array, order: Array) -> float:
    return d[order, np.roll(order, -1)].sum()


def _judge_settings(answer: Any) -> str | None:
    spelt = {name.lower(): name for name in ("A", "B", "C", "D", "target")}
    if not isinstance(answer, Mapping) or not {str(key).lower() for key in answer} <= set(spelt):
        return 'Give a dictionary with any of the keys "A", "B", "C", "D" and "target".'
    settings = {spelt[name.lower()]: attempted(value) for name, value in answer.items()}
    maps = [cdist(cities, cities) for cities in np.random.default_rng(9).random((_TRIALS, 10, 2))]
    tours = [tsp.HopfieldTank(d, **settings).run(seed) for seed, d in enumerate(maps)]
    valid = [(tour, d) for tour, d in zip(tours, maps, strict=True) if tour.valid]
    if len(valid) < _NEEDED:
        return f"Only {len(valid)} of {_TRIALS} runs ended on a tour. Which rule is being broken?"
    excess = np.mean([tour.length / tsp.exact(d).length - 1 for tour, d in valid])
    if excess > 0.6:
        return f"The tours are valid, but {excess:.1%} too long. Give the distances more say."
    return None


def _judge_trap(answer: Any) -> str | None:
    cities = check.finite("Your cities", answer)
    if cities.ndim == 2 and len(cities) == 2:
        cities = cities.T
    if cities.ndim != 2 or cities.shape[1] != 2 or not 4 <= len(cities) <= 12:
        return "Give from 4 to 12 cities, as rows (x, y)."
    d = cdist(cities, cities)
    excess = tsp.nearest_neighbour(d).length / (tsp.exact(d).length or 1) - 1
    if excess < 0.3:
        return (
            f"Nearest neighbour is only {int(100 * excess)}% above the optimum here. "
            "Can you tempt it past a city that it must come back for?"
        )
    return None


EXERCISES = {
    "count": Value(
        answer="(neurons, copies)",
        right=lambda: (10**2, 2 * 10),
        mistakes={
            "Each city needs a neuron for every stop that it might take.": (10, 20),
            "Any city can come first. Can the trip also be made backwards?": (100, 10),
            "The trip can be made in two directions. Where can it start?": (100, 2),
            "The columns are in order, so a different starting city gives another state.": (100, 1),
        },
        hint="Count the entries of the grid. Then count the starting cities and the directions.",
        praise="So every valley in the energy will have nineteen exact copies.",
    ),
    "length": Function(
        answer="tour_length",
        right=lambda d, v: _length(d, v.argmax(axis=0)),
        cases=_tours,
        mistakes={
            "That counts every leg twice, once from each end.": (
                lambda d, v: 2 * _length(d, v.argmax(axis=0))
            ),
            "The last leg, which leads home, is missing.": (
                lambda d, v: np.sum(v[:, :-1] * (d @ v[:, 1:]))
            ),
            "Rows and columns are swapped. A row is a city, and a column is a stop.": (
                lambda d, v: _length(d, v.argmax(axis=1))
            ),
        },
        hint="np.roll(V, -1, axis=1) moves each next stop into the place of the present one.",
        praise="The length is a sum of products of two outputs, just as an energy is.",
    ),
    "settings": Open(
        answer="constants",
        judge=_judge_settings,
        mistakes={
            "dictionary": [500, 500, 200, 500],
            "ended on a tour": {"D": 500},
            "too long": {"D": 0, "target": 11},
        },
        praise="The tours are valid now, and the price is their length.",
    ),
    "trap": Open(
        answer="trap",
        judge=_judge_trap,
        mistakes={"from 4 to 12": [[0, 0], [1, 1]], "is only": [[0, 0], [0, 1], [1, 1], [1, 0]]},
        praise="Now try hc.tsp.solve on your map. It settles the outline first.",
    ),
}
