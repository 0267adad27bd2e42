"""In the tables that we write, text stays text and numbers stay numbers."""

import csv
import io

import numpy as np
import pytest

from hopfield_classroom.readers.writing import csv_bytes


def read_back(cells, separator=","):
    text = csv_bytes([cells]).decode("utf-8-sig")
    return next(csv.reader(io.StringIO(text), delimiter=separator))


@pytest.mark.parametrize("name", ["=1+1", "+Mill", "-Quarry", "@Port", " =A1", "\t=A1", "-1+2"])
def test_a_name_is_never_a_formula(name):
    (cell,) = read_back([name])
    assert cell.startswith("'") and cell.replace("'", "") == name
    for cell in read_back([1, f"a;{name}"], ";"):
        assert not cell.strip().startswith(tuple("=+-@"))


def test_numbers_and_ordinary_names_are_as_they_were():
    cells = [-1, np.int64(-1), -2.5e-7, "-3.25", "Saint-Malo", 'a,"b"', "Zürich", ""]
    assert read_back(cells) == list(map(str, cells))
