"""Whatever form data is written in, it comes back as it was, or with a complaint."""

import warnings
from collections import Counter

import numpy as np
import pytest
import spellings

import hopfield_classroom as cr

SEEDS = range(1200)


def outcome(read, content, is_right):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            result = read({"name": "mine", "content": content})
        except ValueError as error:
            assert str(error).startswith("mine"), content
            return "refused"
    assert notes or is_right(result), content
    return "right" if is_right(result) else "warned"


def pattern_outcome(seed):
    content, xi = spellings.patterns(seed)
    return outcome(cr.read_patterns, content, lambda found: np.array_equal(found, xi))


def city_outcome(seed):
    content, names, truth = spellings.cities(seed)

    def is_right(cities):
        found = cities.distances if cities.coordinates is None else cities.coordinates
        same = found.shape == truth.shape and np.allclose(found, truth, atol=1e-5)
        return same and cities.names == names

    return outcome(cr.read_cities, content, is_right)


@pytest.mark.parametrize("trial", [pattern_outcome, city_outcome])
def test_other_data_never_comes_back_in_silence(trial):
    outcomes = Counter(map(trial, SEEDS))
    assert outcomes["right"] > 0.75 * len(SEEDS)  # complaining of everything would not do


@pytest.mark.parametrize(
    "read, lines",
    [
        (cr.read_patterns, ["a,b,c", "1,0,1", "0,0,1", "1,1,0"]),
        (cr.read_patterns, ["#.#", ".#.", "", "###", "#.."]),
        (cr.read_cities, ["name,x,y", "A,1,2", "B,30,4", "C,5,60"]),
        (cr.read_cities, [",A,B,C", "A,0,5,9", "B,5,0,6", "C,9,6,0"]),
    ],
)
@pytest.mark.parametrize("stray", ["1,0,1,1,0", "7 8 9 10 11", "0110", "D;4;4"])
def test_a_stray_line_of_data_is_noticed_wherever_it_stands(read, lines, stray):
    for place in range(len(lines) + 1):
        content = "\n".join([*lines[:place], stray, *lines[place:]]).encode()
        with warnings.catch_warnings(action="error"), pytest.raises((ValueError, UserWarning)):
            read(content)
