"""Cities, and the distances between them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from hopfield_core._checks import Array

from .source import Source

MAX_CITIES = 5_000  # 200 MB of distances
EARTH_RADIUS = 6371.0088  # the mean radius, in kilometres


@dataclass(frozen=True, eq=False)
class Cities:
    """What `read_cities` found, in the order of the file.

    `distances` is the n × n matrix. `names` is a list of n strings, and `coordinates` has a row
    for each city to draw it by: x and y, or longitude and latitude in degrees. Either is None if
    the file has none. `metric` is "plane", "great circle" (kilometres), "matrix" (as the file lists
    them), or a TSPLIB file's EDGE_WEIGHT_TYPE.
    """

    distances: Array = field(repr=False)
    names: list[str] | None
    coordinates: Array | None = field(repr=False)
    metric: str

    def __len__(self) -> int:
        return len(self.distances)


def check_count(source: Source, count: int, line: int | None = None) -> None:
    if count > MAX_CITIES:
        raise source.error(f"there are too many cities. The limit is {MAX_CITIES:,}.", line)
    if count < 2:
        raise source.error(f"a tour needs at least two cities, and the file has {count}.", line)


def squared_distances(points: Array) -> Array:
    return np.asarray(sum(np.subtract.outer(axis, axis) ** 2 for axis in points.T))


def great_circles(points: Array) -> Array:
    """Kilometres between rows of (longitude, latitude), by the chord through a spherical Earth."""
    east, north = np.radians(points.T)
    units = np.transpose(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(np.sqrt(squared_distances(units)) / 2, 1))
