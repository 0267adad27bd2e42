"""Maps of cities, and the states of a network that plans a tour of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike

from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .._colours import BLUE, INK, RED
from ._plots import draw_pattern, frame

_NAME: dict[str, Any] = {
    "va": "bottom",
    "size": 10,
    "clip_on": True,
    "bbox": {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.3},
}


def draw_tour(
    ax: Axes,
    coordinates: ArrayLike,
    order: ArrayLike | None,
    names: Sequence[str] | None = None,
    *,
    title: str = "",
    colour: str = BLUE,
) -> None:
    """Draw cities at their (x, y) `coordinates`, and the round trip that visits them in `order`.

    With `order=None`, the cities are drawn alone. A network's state may stand in for the order:
    each leg is then as strong as the outputs at its two ends, so that an undecided or invalid
    state looks like one. `names` and `title` are plain text.
    """
    points = check.finite("coordinates", coordinates)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise ValueError(f"coordinates must have a row (x, y) for each city, not {points.shape}.")
    _check_names(names, len(points))
    if order is not None:
        ends, strengths = _legs(check.numeric("order", order), len(points))
        shades = np.c_[np.tile(to_rgb(colour), (len(ends), 1)), strengths]
        ax.add_collection(LineCollection(list(points[ends]), colors=shades), autolim=False)
    size = 6.5 if len(points) <= 30 else 4.5
    ax.plot(*points.T, "o", color=INK, markersize=size, markeredgecolor="white", mew=0.6)

    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    reach = (0.5 + (0.05 if names is None else 0.12)) * (np.ptp(points, axis=0).max() or 1.0)
    for name, (x, y) in zip(() if names is None else names, points, strict=False):
        # A long name runs towards the middle of the map, so that it stays inside the frame.
        lean = (x - middle[0]) / reach if len(str(name)) > 3 else 0
        side = "right" if lean > 0.4 else "left" if lean < -0.4 else "center"
        y += 0.05 * reach
        ax.text(x, y, str(name), ha=side, parse_math=False, **_NAME)
    ax.set(xlim=(middle[0] - reach, middle[0] + reach), ylim=(middle[1] - reach, middle[1] + reach))
    ax.set(aspect="equal", xticks=[], yticks=[])
    frame(ax, title)


def draw_stops(
    ax: Axes, state: ArrayLike, names: Sequence[str] | None = None, *, title: str = ""
) -> None:
    """Draw outputs from 0 to 1, with a row for each city and a column for each stop.

    A cross marks each row and column without exactly one output above ½, unless so few are that
    high that the state is still undecided. `names` and `title` are plain text.
    """
    v = check.finite("state", check.square("state", state), 0, 1)
    n = len(v)
    _check_names(names, n)
    draw_pattern(ax, 2 * v - 1, title, BLUE)
    if names is not None:
        ax.set_yticks(range(n), [str(name) for name in names], parse_math=False)
        ax.set_xticks(range(n), [str(stop + 1) for stop in range(n)])
        ax.tick_params(length=0)
    on, edge = v > 0.5, n - 0.5 + 0.04 * n
    if on.sum() >= n / 2:
        rows, columns = (np.flatnonzero(on.sum(axis=axis) != 1) for axis in (1, 0))
        x = np.r_[np.full(len(rows), edge), columns]
        y = np.r_[rows, np.full(len(columns), edge)]
        ax.plot(x, y, "x", color=RED, markersize=min(7, 100 / n), markeredgewidth=min(2, 30 / n))
    ax.set(xlim=(-0.5, edge + 0.04 * n), ylim=(edge + 0.04 * n, -0.5), xlabel="stop", ylabel="city")
    ax.spines[:].set_visible(False)


def _check_names(names: Sequence[str] | None, cities: int) -> None:
    if names is not None and len(names) != cities:
        raise ValueError(f"There are {len(names)} names for {cities} cities.")


def _legs(order: Array, cities: int) -> tuple[Array, Array]:
    """The pair of cities at the ends of each leg, and its strength from 0 to 1."""
    if order.shape == (cities, cities):
        follows = order.astype(float) @ np.roll(order, -1, axis=1).T
        strengths = np.triu(np.clip(follows + follows.T, 0, 1), 1)
        ends = np.argwhere(strengths > 0.01)
        return ends, strengths[tuple(ends.T)]
    if order.ndim != 1 or not np.isin(order, np.arange(cities)).all():
        raise ValueError(f"order must be a list of cities, numbered from 0 to {cities - 1}.")
    return np.c_[order, np.roll(order, -1)].astype(int), np.ones(len(order))
