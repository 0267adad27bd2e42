"""A map for any file of cities, whatever it gives for coordinates."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from hopfield_core._checks import Array

from ..readers.geometry import Cities
from ._tours import draw_tour

_NAMED = 25  # more names than this would hide the tour
_MAP = 270  # a map's usual width in points: the real one is not known until it is laid out


def draw_cities(ax: Axes, cities: Cities, order: ArrayLike | None, *, title: str = "") -> None:
    """Draw the result of `read_cities`, and the round trip that visits them in `order`.

    Latitudes and longitudes are projected with north up. Cities known only by their distances are
    placed so as to keep those as well as a plane can. Up to 25 cities are named.
    """
    if cities.coordinates is None:
        points, remark = _placed(cities.distances), "positions estimated from the distances"
    elif cities.metric in ("great circle", "GEO"):
        points, remark = _projected(cities.coordinates), ""
    else:
        points, remark = cities.coordinates, ""
    draw_tour(ax, points, order, title=title)
    if cities.names and len(cities) <= _NAMED:
        _name(ax, points, np.asarray([] if order is None else order, int), cities.names)
    ax.text(0.5, 0.01, remark, transform=ax.transAxes, ha="center", va="bottom", size=9)


def _name(ax: Axes, points: Array, order: Array, names: list[str]) -> None:
    """Write each name on the side of its city that faces away from the two legs, if it is free."""
    ax.set(xlim=_widened(ax.get_xlim()), ylim=_widened(ax.get_ylim()))
    places = points @ [1, 1j]
    away = np.full(len(points), 1e-6j)
    for shift in (1, -1):
        away[order] += np.exp(1j * np.angle(places[order] - places[np.roll(order, shift)]))
    taken: list[Bbox] = []
    on_paper = points * _MAP / np.ptp(ax.get_xlim())
    for name, point, spot, angle in zip(names, points, on_paper, np.angle(away), strict=True):
        text = name if len(name) <= 16 else f"{name[:15]}…"
        size = np.array([5.5 * len(text), 12])
        for turn in np.radians([0, 45, -45, 90, -90, 135, -135, 180, 0]):
            x, y = np.cos(angle + turn), np.sin(angle + turn)
            across, up = round(0.8 * x), round(y)
            corner = spot + np.array([5 * x, 5 * y]) + size * [across - 1, up - 1] / 2
            if not (box := Bbox([corner, corner + size])).count_overlaps(taken):
                break
        taken.append(box)
        ax.annotate(
            text,
            point,
            (5 * x, 5 * y),
            textcoords="offset points",
            ha=("right", "center", "left")[1 + across],
            va=("top", "center", "bottom")[1 + up],
            size=9.5,
            parse_math=False,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            in_layout=False,
        )


def _widened(limits: tuple[float, float]) -> tuple[float, float]:
    margin = 0.13 * (limits[1] - limits[0])
    return limits[0] - margin, limits[1] + margin


def _projected(degrees: Array) -> Array:
    """Longitudes shortened to suit the middle latitude, and cut at the widest gap between them."""
    longitude, latitude = degrees.T
    east = np.sort(longitude % 360)
    west = east[np.diff(east, prepend=east[-1] - 360).argmax()]
    middle = np.radians(latitude.min() + latitude.max()) / 2
    return np.c_[(longitude % 360 - west) % 360 * np.cos(middle), latitude]


def _placed(distances: Array) -> Array:
    """Classical multidimensional scaling."""
    products = distances**2 / -2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    spreads, directions = np.linalg.eigh(products)
    return directions[:, :-3:-1] * np.sqrt(np.maximum(spreads[:-3:-1], 0))
