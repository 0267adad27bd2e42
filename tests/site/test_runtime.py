"""What the builder fetches for the pages' Python, and what stands in there for SciPy."""

import hashlib
from importlib import import_module

import numpy as np
import pytest

from tools.site import runtime
from tools.site.inpage.stand_ins import WORKING
from tools.site.needs import needed

ROWS = np.random.default_rng(0).normal(size=(4, 3))
METRICS = "euclidean", "sqeuclidean", "cityblock", "chebyshev"
CASES = {
    "hadamard": [(1,), (64,)],
    "cdist": [(ROWS, ROWS[:2] + 1, metric) for metric in METRICS],
    "softmax": [(1e3 * ROWS,), (ROWS, 1), ([0, -1],)],
    "logsumexp": [(1e3 * ROWS,), (ROWS, 0)],
}


@pytest.mark.parametrize("name", [name for name in WORKING if name.startswith("scipy")])
def test_a_stand_in_gives_what_scipy_does(name):
    module, _, function = name.rpartition(".")
    for case in CASES.get(function, [(0.3,), (ROWS,), (900 * ROWS,)]):
        right = getattr(import_module(module), function)(*case)
        np.testing.assert_allclose(WORKING[name](*case), right, 1e-12, 1e-300, strict=True)


def test_only_the_pinned_file_is_taken_from_a_registry_or_from_the_cache(tmp_path, monkeypatch):
    index, cache = tmp_path / "numpy", tmp_path / "cache"
    monkeypatch.setitem(runtime.SHA256, runtime.PYODIDE, hashlib.sha256(b"right").hexdigest())
    monkeypatch.setenv("NPM_CONFIG_REGISTRY", index.as_uri())
    with pytest.raises(ValueError, match=r"could not be fetched.*put it in"):
        runtime.fetched(runtime.PYODIDE, cache)
    (file := index / "pyodide" / "-" / runtime.PYODIDE).parent.mkdir(parents=True)
    file.write_bytes(b"wrong")
    with pytest.raises(ValueError, match="does not have the hash"):
        runtime.fetched(runtime.PYODIDE, cache)
    file.write_bytes(b"right")
    assert runtime.fetched(runtime.PYODIDE, cache) == b"right"
    (cache / "runtime" / runtime.PYODIDE).write_bytes(b"cut short")
    assert runtime.fetched(runtime.PYODIDE, cache) == b"right"
    file.unlink()
    assert runtime.fetched(runtime.PYODIDE, cache) == b"right"


def test_a_box_gets_an_array_with_the_changes_that_were_made_to_it():
    lesson = ["W = f(a)", "slow = g(W)", "np.fill_diagonal(W, 0)", "print(W)", "W[0] += b", "W @ W"]
    assert needed(lesson) == ("W = f(a)", "np.fill_diagonal(W, 0)", "W[0] += b", "W @ W")
