"""TSPLIB files, against the specification's formulas and the published optima."""

import math

import numpy as np
import pytest
import tsplib

import hopfield_classroom as cr
import hopfield_core as hc

MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def with_points(metric, points):
    rows = "".join(f" {k} {x} {y}\n" for k, (x, y) in enumerate(points, 1))
    head = f"NAME : t\nTYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : {metric}\n"
    return f"{head}NODE_COORD_SECTION\n{rows}EOF\n"


def explicit(layout, weights):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{weights}\n"


def read(text):
    return cr.read_cities({"name": "my.tsp", "content": text.encode()})


def att(a, b):
    r = math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)
    return int(r + 0.5) + (int(r + 0.5) < r)


def geo(a, b):
    p, q, r, s = (3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in (*a, *b))
    cosine = math.sin(p) * math.sin(r) + math.cos(p) * math.cos(r) * math.cos(q - s)
    return int(6378.388 * math.acos(cosine) + 1)


FORMULAS = {
    "EUC_2D": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "ATT": att,
    "GEO": geo,
}


@pytest.mark.parametrize("metric", FORMULAS)
def test_distances_are_rounded_as_specified(metric):
    points = np.random.default_rng(0).uniform(-80, 80, (20, 2)).round(2).tolist()
    points += [[0, 0], [2.5, 0], [3, 4], [30, 10]]  # a half, and whole distances
    expected = [[FORMULAS[metric](a, b) if a != b else 0 for b in points] for a in points]
    assert read(with_points(metric, points)).distances.tolist() == expected


def test_geo_is_drawn_by_longitude_and_latitude_in_degrees():
    cities = read(with_points("GEO", [(10.30, -5.45), (0, 0)]))
    assert np.allclose(cities.coordinates[0], [-5.75, 10.5]) and cities.names is None


@pytest.mark.parametrize(
    "layout, weights",
    [
        ("FULL_MATRIX", "9999 1 2 3\n1 0 4 5 2 4\n0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_explicit_layouts(layout, weights):
    cities = read(explicit(layout, weights))
    assert np.array_equal(cities.distances, MATRIX) and cities.coordinates is None
    cities = read(explicit(layout, weights) + "DISPLAY_DATA_SECTION\n2 5 6\n1 0 0\n3 1 1\n4 2 2")
    assert np.array_equal(cities.distances, MATRIX) and cities.coordinates[1].tolist() == [5, 6]


GOOD = with_points("EUC_2D", [(0, 0), (3, 4), (6, 8)])


@pytest.mark.parametrize(
    "text, message",
    [
        (GOOD.replace(" 3 6 8\n", ""), "line 5: .*lists 2 cities, but DIMENSION is 3"),
        (GOOD.replace(" 3 6", " 2 6"), "line 8: city 2 appears"),
        (GOOD.replace(" 3 6", " 7 6"), "line 5: .*numbered from 1 to 3"),
        (GOOD.replace("3 4", "3 four"), "line 7: 'four'"),
        (GOOD.replace("3 4", "3"), "line 7: expected"),
        (GOOD.replace(": TSP", ": ATSP"), "line 2: TYPE 'ATSP'"),
        (GOOD.replace("EUC_2D", "XRAY1"), "line 4: .*not supported"),
        (GOOD.replace(": 3", ": 1000000000"), "line 3: .*limit is 5,000"),
        (GOOD.replace("DIMENSION : 3\n", ""), "no DIMENSION"),
        (GOOD.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 9: FIXED_EDGES"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), "line 4: .*needs 6"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5\n6"), "line 6: .*city 2 to city 4 is negative"),
        (explicit("FULL_MATRIX", "0 1 2 3\n1 0 4 5\n2 9 0 6\n3 5 6 0"), "line 6: .*way back"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_file_is_named_with_its_line_and_fault(text, message):
    with pytest.raises(ValueError, match=rf"^my\.tsp.*{message}"):
        read(text)


@tsplib.needed
@pytest.mark.parametrize("name, optimum", [("burma14", 3323), ("ulysses16", 6859), ("gr17", 2085)])
def test_published_optima(name, optimum):
    assert hc.tsp.exact(cr.read_cities(tsplib.FOLDER / f"{name}.tsp").distances).length == optimum
