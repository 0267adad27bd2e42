"""Clamped neurons in the modern networks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax

import hopfield_core as hc
from hopfield_core import modern


@pytest.mark.parametrize("degree", [2, 3, "exponential"])
@pytest.mark.parametrize("seed", range(5))
def test_a_dense_memory_ends_where_no_free_flip_lowers_the_energy(degree, seed):
    memory = modern.DenseMemory(hc.random_patterns(12, 20, seed), degree)
    cues, held = hc.random_patterns(6, 20, seed + 9), np.arange(20) % 3 == 0
    ends = memory.recall(cues, seed=seed, clamp=held)
    assert_array_equal(ends[:, held], cues[:, held])
    assert (ends != cues).any()
    for end in ends:
        neighbours = (end * (1 - 2 * np.eye(20)))[~held]
        assert memory.energy(neighbours).min() >= memory.energy(end) - 1e-9


@pytest.mark.parametrize("seed", range(5))
def test_the_continuous_update_moves_only_the_free_entries_and_only_downhill(seed):
    rng = np.random.default_rng(seed)
    x, query = rng.normal(size=(9, 6)), rng.normal(size=6)
    path = [query]
    for _ in range(3000):
        path.append(np.r_[query[:2], (softmax(0.7 * x @ path[-1]) @ x)[2:]])
    assert_allclose(modern.retrieve(x, query, 0.7, steps=3, clamp=[0, 1]), path[3])
    assert_allclose(modern.settle(x, [query], 0.7, clamp=[0, 1]).state, [path[-1]], atol=1e-6)
    assert np.diff(modern.energy(x, path, 0.7)).max() < 1e-12


def test_a_saddle_whose_way_down_is_clamped_is_no_saddle():
    pair = [[2, 0], [-2, 0]]
    assert modern.settle(pair, [0, 1], 1, clamp=[1]).kind == "saddle"
    assert modern.settle(pair, [0, 1], 1, clamp=[0]).kind == "global"
