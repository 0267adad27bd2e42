import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import approx_fprime, brentq

import hopfield_core as hc
from hopfield_core import modern

RNG = np.random.default_rng(0)
X, QUERIES = RNG.normal(size=(7, 5)), RNG.normal(size=(9, 5))
PAIR = np.array([[1.0, 0], [-1, 0]])
DEGREES = (2, 3, 4, 7, 20, "exponential")


def depth(xi, s, degree):
    """ΣF(ξ·s), in exact integers for a polynomial."""
    sums = [int(x @ s) for x in xi]
    return (
        math.fsum(map(math.exp, sums)) if degree == "exponential" else sum(x**degree for x in sums)
    )


def flipped(s, i):
    return np.where(np.arange(len(s)) == i, -s, s)


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (5, 6), (30, 7)])
def test_a_dense_neuron_flips_exactly_when_that_lowers_the_energy(degree, shape):
    xi, size = hc.random_patterns(*shape, seed=1), shape[1]
    states = np.array(list(itertools.product([-1, 1], repeat=size)))
    memory = modern.DenseMemory(xi, degree)
    for s, after, energy in zip(states, memory.step(states), memory.energy(states), strict=True):
        now = depth(xi, s, degree)
        assert_array_equal(
            after != s, [depth(xi, flipped(s, i), degree) > now for i in range(size)]
        )
        scaled = math.log(now) / size if degree == "exponential" else now / size**degree
        assert energy == pytest.approx(-scaled, abs=1e-12)


@pytest.mark.parametrize("degree", DEGREES)
def test_dense_recall_matches_a_plain_loop(degree):
    xi = hc.random_patterns(25, 41, seed=0)
    for seed, cue in enumerate(hc.random_patterns(4, 41, seed=1)):
        s, before, rng = cue, None, np.random.default_rng(seed)
        while not np.array_equal(s, before):
            before = s
            for i in rng.permutation(len(s)):
                if depth(xi, flipped(s, i), degree) > depth(xi, s, degree):
                    s = flipped(s, i)
        assert_array_equal(modern.DenseMemory(xi, degree).recall(cue, seed=seed), s)


def test_degree_two_is_the_hebb_rule():
    xi, states = hc.random_patterns(12, 40, seed=0), hc.random_patterns(200, 40, seed=1)
    hebb = hc.Network.from_patterns(xi, tie="keep")
    assert_array_equal(modern.DenseMemory(xi, 2).step(states), hebb.step(states))


def test_cubic_bit_errors_follow_krotov_and_hopfield():
    size, count = 100, 1000
    xi = hc.random_patterns(count, size, seed=0)
    expected = math.erfc(math.sqrt(size**2 / (2 * 3 * count))) / 2
    assert np.mean(modern.DenseMemory(xi, 3).step(xi) != xi) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("degree", [3, 20, "exponential"])
def test_a_dense_memory_of_ten_thousand_neurons_does_not_overflow(degree):
    xi = hc.random_patterns(20, 10_000, seed=0, dtype=np.int8)
    memory = modern.DenseMemory(xi, degree)
    assert_array_equal(memory.recall(hc.corrupt(xi[3], 0.3, seed=1), seed=2), xi[3])
    assert memory.is_stable(xi[3]) is True
    assert memory.energy(xi[3]) == pytest.approx(-1, abs=1e-3)


def test_the_update_is_scaled_dot_product_attention():
    weights = np.exp(QUERIES @ X.T / math.sqrt(5))
    weights /= weights.sum(axis=1, keepdims=True)
    assert_allclose(modern.attention(X, QUERIES, 1 / math.sqrt(5)), weights)
    assert_allclose(modern.retrieve(X, QUERIES, 1 / math.sqrt(5)), weights @ X)


def test_the_energy_matches_its_formula_and_an_update_is_a_gradient_step():
    beta, longest = 0.7, max(np.linalg.norm(x) for x in X)
    for s in QUERIES:
        log_sum = math.log(sum(math.exp(beta * x @ s) for x in X))
        formula = -log_sum / beta + s @ s / 2 + math.log(len(X)) / beta + longest**2 / 2
        assert modern.energy(X, s, beta) == pytest.approx(formula)
        gradient = approx_fprime(s, lambda s: modern.energy(X, s, beta))
        assert_allclose(modern.retrieve(X, s, beta), s - gradient, atol=1e-5)


@pytest.mark.parametrize("beta", [0, 1e-14, 0.1, 1, 10, 1e6, 1e308])
def test_no_update_raises_the_energy(beta):
    path = [modern.retrieve(X, 3 * QUERIES, beta, steps=steps) for steps in range(8)]
    energies = [modern.energy(X, states, beta) for states in path]
    assert np.diff(energies, axis=0).max() < 1e-12
    assert (energies[1] < energies[0]).all()


def test_a_small_beta_gives_the_mean():
    assert_allclose(modern.retrieve(X, QUERIES[0], 0), X.mean(axis=0))
    assert_allclose(modern.energy(X, QUERIES, 1e-14), modern.energy(X, QUERIES, 0))


def test_the_continuous_network_does_not_overflow():
    xi = hc.random_patterns(20, 10_000, seed=0, dtype=np.int8)
    cues = hc.corrupt(xi, 0.4, seed=1).astype(np.int8)
    assert_array_equal(modern.retrieve(xi, cues, 1e6), xi)
    assert_allclose(modern.energy(xi, xi, 1e6), math.log(20) / 1e6, rtol=1e-4)
    end = modern.settle(xi, cues[0], 1e6)
    assert (end.steps, end.converged, end.blended, end.kind) == (1, True, 1, "single")


def test_a_large_batch_equals_its_queries_one_by_one():
    memories, _ = hc.data.digits(grey=True)
    before = memories.copy()
    for call in (modern.retrieve, modern.energy, modern.attention):
        together = call(memories, memories, 0.3)
        for row in (0, 900, 1796):
            assert_allclose(together[row], call(memories, memories[row], 0.3), atol=1e-12)
    assert modern.settle(memories, memories[:0], 1).state.shape == (0, 64)
    assert_array_equal(memories, before)


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_two_memories_part_at_the_pitchfork(unit):
    def minima(beta):
        return modern.minima(unit * PAIR, beta / unit**2)

    assert minima(0.9).kind.tolist() == ["global"]
    for beta in (1.1, 3):
        root = brentq(lambda m, beta=beta: m - math.tanh(beta * m), 0.01, 1)
        assert_allclose(minima(beta).state / unit, root * PAIR, atol=1e-6)
    assert minima(3).kind.tolist() == ["single", "single"]
    assert modern.settle(unit * PAIR, [0, unit], 1.1 / unit**2).kind == "saddle"


@pytest.mark.parametrize(
    ("beta", "count", "blended", "kind"),
    [(0.5, 1, 6, "global"), (6, 3, 2, "metastable"), (300, 6, 1, "single")],
)
def test_three_pairs_give_the_three_kinds_of_minimum(beta, count, blended, kind):
    angles = np.radians([-10, 10, 110, 130, 230, 250])
    found = modern.minima(np.c_[np.cos(angles), np.sin(angles)], beta)
    assert found.kind.tolist() == [kind] * count
    assert found.blended.tolist() == [blended] * count
    assert found.converged.all()


def test_repeated_memories_count_once():
    assert modern.minima(PAIR[[0, 0, 0, 1]], 20).kind.tolist() == ["single", "single"]
    for same in (np.zeros((3, 2)), np.full((3, 2), 0.1)):
        assert modern.minima(same, 1e6).kind.tolist() == ["single"]


def test_a_long_memory_swallows_a_short_one():
    assert_allclose(modern.minima([[1, 0], [2, 1]], 50).state, [[2, 1]])


def test_a_run_that_is_cut_short_says_so():
    end = modern.settle(PAIR, PAIR[0], 1.0, max_steps=5)
    assert (end.steps, end.converged) == (5, False)
    assert_allclose(end.state, modern.retrieve(PAIR, PAIR[0], 1.0, steps=5))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: modern.retrieve(X, QUERIES[0], -1), "at least 0"),
        (lambda: modern.retrieve(X, QUERIES[0], np.inf), "finite"),
        (lambda: modern.retrieve(X.T, QUERIES[0], 1), r"transpose\(memories\)"),
        (lambda: modern.retrieve(np.ones((2, 3, 3)), np.ones(9), 1), "Flatten pictures"),
        (lambda: modern.retrieve(np.ones((2, 9)), np.ones((3, 3)), 1), "ravel"),
        (lambda: modern.retrieve(X[:0], QUERIES, 1), "one or more"),
        (lambda: modern.energy(X, np.full(5, np.nan), 1), "state must be finite"),
        (lambda: modern.settle(X, QUERIES, 1, max_steps=-1), "at least 0"),
        (lambda: modern.DenseMemory([[0, 1]]), "to_bipolar"),
        (lambda: modern.DenseMemory([[1, 1]], 1), "at least 2"),
        (lambda: modern.DenseMemory([[1, 1]], 21), "at most 20"),
        (lambda: modern.DenseMemory([[1, 1]], 2.5), "whole number"),
        (lambda: modern.DenseMemory([[1, 1]], "exponental"), "Did you mean"),
        (lambda: modern.DenseMemory([[1, 1]]).recall([1, 1, 1]), "2 entries"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
