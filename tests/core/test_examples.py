"""The examples in the docstrings, which may use `hc` and `np` without importing them."""

import doctest
import pkgutil
from importlib import import_module

import numpy as np
import pytest

import hopfield_core as hc

MODULES = ["hopfield_core", *(m.name for m in pkgutil.walk_packages(hc.__path__, "hopfield_core."))]
EXAMPLES = [
    found
    for module in map(import_module, MODULES)
    for found in doctest.DocTestFinder().find(module, extraglobs={"hc": hc, "np": np})
    if found.examples
]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_prints_what_it_shows(example):
    assert doctest.DocTestRunner().run(example).failed == 0


def test_every_subject_has_one():
    subjects = {*dir(hc)} - {*hc.__all__} | {"network", "patterns"}
    assert subjects <= {example.name.split(".")[1] for example in EXAMPLES if "." in example.name}
