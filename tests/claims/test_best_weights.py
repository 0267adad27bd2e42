"""What lesson 15 concludes, on seeds that it does not use, and at other sizes."""

import numpy as np
import pytest
from scipy.optimize import linprog, nnls

import hopfield_core as hc
from hopfield_classroom.exercises import find

store = hc.Network.from_patterns


def mean(trial, *settings, repeats):
    return hc.experiments.measure(trial, *settings, repeats=repeats, seed=1234, workers=1).mean


def best_margin(z):
    mix = nnls(np.vstack([z.T, np.ones(len(z))]), np.eye(z.shape[1] + 1)[-1])[0]
    return np.min(z @ (mix @ z)) / np.linalg.norm(mix @ z)


def barely_right(xi):
    weights = np.zeros((xi.shape[1],) * 2)
    while (xi * (xi @ weights.T) <= 0).any():
        for x in xi:
            weights += np.outer(x * (x * (weights @ x) <= 0), x)
            np.fill_diagonal(weights, 0)
    return hc.Network(weights)


def after_sleep(xi, t):
    overlaps = xi @ xi.T / xi.shape[1]
    return store(xi, coupling=(1 + t) * np.linalg.inv(np.eye(len(xi)) + t * overlaps))


def recalled(net, xi, damage, rng):
    chosen = xi[rng.integers(len(xi), size=20)]
    ends = net.recall([hc.corrupt(row, damage, rng) for row in chosen], max_sweeps=50, seed=rng)
    return np.all(ends == chosen, axis=1).mean()


def test_15_the_perceptron_rule_mends_cues_at_three_times_the_hebb_rules_limit():
    def trial(rule, rng):
        xi = hc.random_patterns(125, 300, rng)
        return recalled(store(xi, rule), xi, 0.1, rng)

    hebb, perceptron = mean(trial, ["hebb", "perceptron"], repeats=4)
    assert hebb == 0 and perceptron > 0.9


def test_15_corrections_are_bounded_by_the_margin():
    rng = np.random.default_rng(1234)
    for size in (2, 5, 30) * 5:
        x = rng.normal(size=(40, size))
        z = x * np.sign(x @ rng.normal(size=size))[:, None]
        w, corrections = np.zeros(size), 0
        while (z @ w).min() <= 0:
            w, corrections = w + z[np.argmax(z @ w <= 0)], corrections + 1
        assert corrections <= (z**2).sum(axis=1).max() / best_margin(z) ** 2


def test_15_the_energy_can_rise_and_a_run_need_not_rest():
    net = store(hc.random_patterns(375, 250, 1234), "perceptron")
    cues = hc.random_patterns(4, 250, 5)
    runs = [net.run(cue, max_sweeps=100, seed=0, record="sweeps") for cue in cues]
    assert any(run.outcome == "max_sweeps" for run in runs)
    assert max(np.diff(run.energies).max() for run in runs) > 0


def test_15_linear_programming_finds_covers_step_but_not_for_few_inputs_of_one_bit():
    def separable(inputs, count, rng):
        z = hc.random_patterns(count, inputs, rng)
        return linprog(np.zeros(inputs), -z, -np.ones(count), bounds=(None, None)).status == 0

    found = mean(separable, 20, [30, 40, 50], repeats=150)
    assert found == pytest.approx([0.969, 0.5, 0.076], abs=0.1)
    assert mean(separable, 5, 7, repeats=200) < hc.theory.separable_share(7, 5) - 0.08


def test_15_the_best_margins_are_gardners():
    def margin(kappa, rng):
        count = round(200 * hc.theory.gardner_capacity(kappa))
        return best_margin(hc.random_patterns(count, 200, rng))

    assert mean(margin, [0.5, 1, 2], repeats=20) == pytest.approx([0.5, 1, 2], abs=0.04)


def test_15_a_basin_needs_a_margin_and_is_paid_for_in_patterns():
    def trial(count, rng):
        xi = hc.random_patterns(count, 200, rng)
        net = store(xi, "perceptron")
        safety = xi * net.fields(xi) / np.linalg.norm(net.weights, axis=1)
        share = safety[:, 0].min() / best_margin(xi[:, 1:] * xi[:, :1])
        return share, recalled(net, xi, 0.1, rng), recalled(barely_right(xi), xi, 0.02, rng)

    light, heavy = mean(trial, [80, 120], repeats=3)
    assert min(light[0], heavy[0]) > 0.85
    assert light[1] > 0.9 and heavy[1] < 0.5 and max(light[2], heavy[2]) < 0.6


def test_15_sleep_leads_from_the_hebb_rule_to_projection():
    def stable(t, rng):
        xi = hc.random_patterns(120, 400, rng)
        return after_sleep(xi, t).is_stable(xi).mean()

    assert mean(stable, [0, 0.5, 1, 2], repeats=10) == pytest.approx([0, 0.17, 0.8, 1], abs=0.04)
    xi = hc.random_patterns(30, 70, 1234)
    assert np.allclose(after_sleep(xi, 1e9).weights, store(xi, "projection").weights, atol=1e-6)


def test_15_sleep_needs_the_hebb_rules_diagonal():
    xi = hc.random_patterns(60, 200, 1234)

    def stable(weights):
        slept = weights @ np.linalg.inv(np.eye(200) + 10 * weights)
        np.fill_diagonal(slept, 0)
        return np.all(xi * (xi @ slept) > 0, axis=1).mean()

    assert stable(xi.T @ xi / 200) == 1 and stable(store(xi).weights) == 0


@pytest.mark.parametrize(
    ("size", "seed"), [(100, 0), (100, 1234), pytest.param(200, 1234, marks=pytest.mark.slow)]
)
def test_15_symmetric_corrections_store_more_patterns_than_neurons_too(size, seed):
    xi, weights = hc.random_patterns(size * 6 // 5, size, seed), np.zeros((size, size))
    for _ in range(2000):
        if (xi * (xi @ weights) > 0).all():
            break
        for x in xi:
            if (weak := x * (weights @ x) <= 0).any():
                change = np.outer(x * weak, x)
                weights += change + change.T
                np.fill_diagonal(weights, 0)
    assert (xi * (xi @ weights) > 0).all()


@pytest.mark.slow
def test_15_the_perceptron_rules_lead_in_bits_shrinks_once_a_basin_is_asked_for():
    def bits(size, rule, load, rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        net = store(xi, rule, tie="on")
        return load * net.is_stable(xi).mean(), load * recalled(net, xi, 0.05, rng)

    rules = ["hebb", "storkey", "projection", "perceptron"]
    loads = [0.07, 0.1, 0.13, 0.3, 0.4, 0.5, 0.55, 0.6, 0.95, 1.5]
    stable, mended = mean(bits, 250, rules, loads, repeats=4).max(axis=1).T
    assert stable[0] < stable[1] < stable[2] < 1 and stable[3] == 1.5
    # Both peaks rise a little with N. At the lesson's N = 100 they are near 0.48 and 0.53.
    assert 0.48 < mended[2] < mended[3] < min(1.15 * mended[2], 0.62)
    assert 4 * mended[0] < mended[3] and mended[0] < mended[1] < mended[2]
    assert stable[0] < mean(bits, 60, "hebb", [0.13, 0.17], repeats=30)[:, 0].max()


@pytest.mark.slow
def test_15_dreams_rescue_every_pattern_and_then_erase_them():
    def night(rng):
        xi = hc.random_patterns(48, 160, rng)
        net, stable = store(xi), []
        for dreams in range(3121):
            if dreams in (0, 1000, 2200, 3120):  # P/ε is 2400
                stable.append(net.is_stable(xi).mean())
            s = net.run(rng.choice([-1, 1], 160), seed=rng).state
            net = hc.Network(net.weights - 0.02 * (np.outer(s, s) - np.eye(160)) / 160)
        return stable

    assert mean(night, repeats=2) == pytest.approx([0, 1, 1, 0], abs=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_15_the_check_does_not_mind_how_ties_are_broken(seed):
    def widest(x, y):
        w, rng = np.zeros(x.shape[1]), np.random.default_rng(seed)
        for _ in range(2000):
            aligned = y * (x @ w)
            mu = (
                rng.choice(np.flatnonzero(aligned == aligned.min()))
                if seed
                else aligned.argsort()[0]
            )
            w += y[mu] * x[mu]
        return w

    assert find("best_weights.widest").mark(widest).status == "Correct"


@pytest.mark.parametrize("steps", [1000, 5000])
def test_15_helping_the_weakest_pattern_nears_the_best_margin_and_passes_the_check(steps):
    def widest(x, y):
        w = np.zeros(x.shape[1])
        for _ in range(steps):
            mu = len(x) - 1 - np.argmin((y * (x @ w))[::-1])  # the last of equals
            w += y[mu] * x[mu]
        return list(w / steps)

    z = hc.random_patterns(30, 60, 1234)
    w = np.array(widest(z, np.ones(30)))
    assert (z @ w).min() / np.linalg.norm(w) > 0.95 * best_margin(z)
    assert find("best_weights.widest").mark(widest).status == "Correct"
