"""What exercises from textbooks ask for: given orders, kept diagonals, many cues and 0/1 data."""

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal

import hopfield_core as hc


@pytest.mark.parametrize("low", [-1, 0])
@pytest.mark.parametrize("seed", range(20))
def test_a_given_order_is_followed_visit_for_visit(seed, low):
    weights, thresholds, cue = reference.random_problem(seed, low=low, symmetric=seed % 2)
    rng = np.random.default_rng(seed)
    order = rng.permutation(7) if seed < 10 else rng.integers(7, size=rng.integers(1, 12))
    net = hc.Network(weights, thresholds, (low, 1))
    run = net.run(cue, order.tolist(), clamp=[2], record="updates")
    visits = np.tile(order[order != 2], run.sweeps)
    assert_array_equal(run.neurons, visits)
    assert_array_equal(run.states, reference.visit(weights, thresholds, cue, visits, low))
    assert (run.outcome == "fixed_point") == np.delete(net.step(run.state) == run.state, 2).all()


def test_the_textbook_cue_recalls_a_memory_for_each_order():
    net = hc.Network.from_patterns([[1, 0, 1, 0]], levels=(0, 1))
    assert net.recall([1, 0, 0, 1], [3, 2, 1, 0]).tolist() == [1, 0, 1, 0]
    assert net.recall([1, 0, 0, 1], [0, 1, 2, 3]).tolist() == [0, 1, 0, 1]
    assert net.run([1, 0, 1, 1], [0]).outcome == "cycle"


@pytest.mark.parametrize("order", [[], [0.0, 1.0], [True, False], [[0, 1]], [-1], 0.5, None])
def test_a_bad_order_is_refused(order):
    with pytest.raises((ValueError, TypeError), match="update"):
        hc.Network(np.zeros((2, 2))).run([1, 1], order)


def test_asynchronous_is_the_usual_scheme():
    xi = hc.random_patterns(9, 30, seed=0)
    net = hc.Network.from_patterns(xi)
    for seed, cue in enumerate(hc.random_patterns(5, 30, seed=1)):
        plain = hc.textbook.recall(net.weights, cue, seed)
        assert_array_equal(net.recall(cue, "asynchronous", seed=seed), plain)


@pytest.mark.parametrize("update", ["ordered", "synchronous"])
@pytest.mark.parametrize("seed", range(5))
def test_recall_of_many_cues_is_plain_numpy_for_each(seed, update):
    weights, thresholds, _ = reference.random_problem(seed)
    cues = hc.random_patterns(20, 7, seed, dtype=np.int8)
    before = cues.copy()
    expected = [reference.whole_sweep(weights, thresholds, cue, update) for cue in cues]
    ends = hc.Network(weights, thresholds).recall(cues, update, max_sweeps=1)
    assert_array_equal(ends, expected)
    assert_array_equal(cues, before)
    assert ends.dtype == np.int64


def test_recall_keeps_the_shape_and_gives_equal_cues_their_own_luck():
    xi = hc.random_patterns(2, 50, seed=0)
    net = hc.Network.from_patterns(xi)
    assert [net.recall(cues).shape for cues in (xi[0], xi[:1], xi)] == [(50,), (1, 50), (2, 50)]
    ends = net.recall([xi[0]] * 400, temperature=1e9, max_sweeps=1, seed=0, clamp=[0])
    assert len(np.unique(ends, axis=0)) == 400 and abs(ends[:, 1:].mean()) < 0.03
    assert (ends[:, 0] == xi[0, 0]).all()


def test_recall_warns_of_runs_that_were_cut_short():
    restless = hc.Network([[0, 1], [-1, 0]])
    with pytest.warns(hc.InputWarning, match="2 of the runs had not come to rest"):
        restless.recall([[1, 1], [1, -1]], seed=0)


@pytest.mark.parametrize("count", [3, 30])
@pytest.mark.parametrize("rule", ["hebb", "centred", "projection"])
def test_a_kept_diagonal_is_the_whole_formula(rule, count):
    xi = hc.random_patterns(count, 40, seed=count)
    rows = xi - xi.mean(axis=0) * (rule == "centred")
    weights = np.linalg.pinv(xi) @ xi if rule == "projection" else rows.T @ rows / 40
    thresholds = (weights - np.mean(rows**2) * np.eye(40)) @ xi.mean(axis=0) * (rule == "centred")
    whole = hc.Network.from_patterns(xi, rule, self_connections=True)
    grown = hc.Network.from_patterns(xi[:1], rule, self_connections=True).with_patterns(xi[1:])
    cue = hc.corrupt(xi[0], 0.4, seed=1)
    for net in (whole, grown):
        assert_allclose(net.weights, weights, atol=1e-10)
        assert_allclose(net.fields(cue), weights @ cue - thresholds, atol=1e-10)
        assert net.energy(cue) == pytest.approx(reference.energy(weights, thresholds, cue))
        run = net.run(cue, seed=0, record="updates")
        felt = (run.states[:-1] @ weights - thresholds)[np.arange(len(run.neurons)), run.neurons]
        assert_allclose(run.fields, felt, atol=1e-10)


def test_a_coupling_keeps_its_diagonal_and_storkey_has_none():
    xi, A = hc.random_patterns(2, 9, seed=0), np.array([[1, 2], [0, 1]])
    net = hc.Network.from_patterns(xi, coupling=A, self_connections=True)
    assert_allclose(net.weights, xi.T @ A @ xi / 9)
    with pytest.raises(ValueError, match="no self-connections"):
        hc.Network.from_patterns(xi, "storkey", self_connections=True)


@pytest.mark.parametrize("dtype", [int, bool, np.uint8, float])
def test_zeros_and_ones_are_damaged_and_compared_as_their_recoding_is(dtype):
    xi = hc.random_patterns(4, 200, seed=0)
    bits = hc.to_binary(xi).astype(dtype)
    cue = hc.corrupt(bits[0], 0.2, seed=1)
    assert_array_equal(2 * cue - 1, hc.corrupt(xi[0], 0.2, seed=1))
    assert_allclose(hc.overlaps(bits, cue), xi @ (2 * cue - 1) / 200)
    assert_allclose(hc.overlaps(bits, np.ones(200)), xi.mean(axis=1))
    for record in ("sweeps", "updates"):
        run = hc.Network.from_patterns(bits, levels=(0, 1)).run(cue, seed=0, record=record)
        assert_allclose(run.overlaps(bits), (2 * run.states - 1) @ xi.T / 200)


def test_all_ones_are_bipolar_unless_levels_says_otherwise():
    assert set(hc.corrupt([1] * 4, 0.5)) == {-1, 1}
    assert set(hc.corrupt([1] * 4, 0.5, levels=(0, 1))) == {0, 1}


def test_the_documented_thresholds_give_a_binary_network_its_capacity_back():
    held = []
    for seed in range(60):
        xi = hc.random_patterns(10, 100, seed)
        x = hc.to_binary(xi)
        net = hc.Network.from_patterns(x, levels=(0, 1))
        advice = "thresholds=net.weights.sum(axis=1) / 2"
        assert advice in hc.Network.from_patterns.__doc__
        mended = eval(f"hc.Network.from_patterns(x, levels=(0, 1), {advice})")
        bipolar, cues = hc.Network.from_patterns(xi), hc.corrupt(xi, 0.3, seed)
        ends = mended.recall(hc.to_binary(cues), seed=seed)
        assert_array_equal(2 * ends - 1, bipolar.recall(cues, seed=seed))
        held.append([net.is_stable(x).mean(), mended.is_stable(x).mean()])
    assert_allclose(np.mean(held, axis=0), [0.56, 0.96], atol=0.07)
