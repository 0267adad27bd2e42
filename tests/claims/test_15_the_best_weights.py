"""What lesson 15 concludes, from its own code with other seeds and sizes."""

import re

import numpy as np
import pytest
from lesson import mean
from pytest import approx
from scipy.optimize import linprog

import hopfield_core as hc
from hopfield_classroom.exercises._finding import find

slow = pytest.mark.slow


def margin(best, z):
    return np.min(z @ best.best_weights(z, np.ones(len(z))))


def peak(best, rule, size, loads, repeats):
    """A rule's most bits for each synapse, at a damage of 0.05."""

    def bits(load, rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        return best.recalled(rule(xi), xi, [0.05], rng)[0] * len(xi) / (size - 1)

    return mean(bits, loads, repeats=repeats).max()


def test_the_perceptron_rule_mends_cues_at_three_times_the_hebb_rules_limit(lesson):
    best, xi = lesson("15"), hc.random_patterns(125, 300, seed=0)
    hebb, perceptron = (
        best.recalled(best.RIVALS[name][0](xi), xi, [0.1], np.random.default_rng(1))[0]
        for name in ("Hebb", "perceptron")
    )
    assert hebb == 0 and perceptron >= 0.8


@pytest.mark.parametrize("gap", [0.3, 0.1])
def test_corrections_are_bounded_by_the_margin_and_never_end_without_a_line(lesson, gap):
    best = lesson("15")
    x, y, history = best.on_a_plane(gap)
    assert min(y * (x @ history[-1][0])) > 0
    assert len(history) - 1 <= np.sum(x**2, axis=1).max() / margin(best, y[:, None] * x) ** 2
    x, y, history = best.on_a_plane(gap, stray=True)
    assert history[-1][1] is not None and not best.best_weights(x, y).any()


def test_the_plain_rule_is_the_cores_and_stores_more_patterns_than_neurons(lesson):
    text = lesson("15").cell("crowd = ").text
    assert re.findall(r"True|False|\d+ of \d+", text) == ["True", "55 of 55", "False"]


def test_symmetric_corrections_store_more_patterns_than_neurons_too(lesson):
    step = "W[weak] += np.outer(pattern[weak], pattern)"
    best = lesson("15", {step: f"{step}; W[:, weak] += np.outer(pattern, pattern[weak])"})
    weights = best.perceptron(best.crowd, 1)
    assert np.array_equal(weights, weights.T) and hc.Network(weights).is_stable(best.crowd).all()


def test_without_symmetry_the_energy_can_rise_and_a_run_need_not_rest(lesson):
    net = lesson("15").by_name("perceptron")(hc.random_patterns(300, 200, seed=0))
    cues = hc.random_patterns(8, 200, seed=1)
    runs = [net.run(cue, max_sweeps=100, seed=0, record="sweeps") for cue in cues]
    assert any(run.outcome == "max_sweeps" for run in runs)
    assert max(np.diff(run.energies).max() for run in runs) > 0


def test_the_judge_agrees_with_linear_programming(lesson):
    judge, rng = lesson("15").best_weights, np.random.default_rng(0)
    for x, y in zip(rng.normal(size=(30, 20, 10)), rng.choice([-1, 1], (30, 20)), strict=True):
        found = linprog(np.zeros(10), -y[:, None] * x, -np.ones(20), bounds=(None, None))
        assert judge(x, y).any() == (found.status == 0)


def test_covers_step_is_at_two_but_few_inputs_of_one_bit_fall_short(lesson):
    best = lesson("15")
    rows = best.cell("L = np.full(").rows
    assert all(ours == theirs for _, ours, theirs in rows)
    for found in mean(best.separable, 20, [1.5, 2, 2.5], repeats=200).T:
        assert found == approx([float(row[1]) for row in rows], abs=0.11)
    gaussian, signs = mean(best.separable, 5, 1.4, repeats=300)
    assert signs < gaussian - 0.08


def test_the_best_margins_are_gardners(lesson):
    best = lesson("15")

    def trial(kappa, rng):
        count = round(200 * hc.theory.gardner_capacity(kappa))
        return margin(best, hc.random_patterns(count, 200, rng))

    assert mean(trial, [0.5, 1, 2], repeats=40) == approx([0.5, 1, 2], abs=0.06)


@slow
def test_a_basin_needs_a_margin_and_is_paid_for_in_patterns(lesson):
    best = lesson("15")
    light, heavy = found = mean(best.margin_trial, [0.4, 0.6], repeats=15)
    slight, tenth = (1 + best.damages.index(damage) for damage in (0.02, 0.1))
    barely, goal, widest = found[..., 0].T
    assert (barely < 0.25 * widest).all() and (0.85 * widest < goal).all() and (goal < widest).all()
    assert (found[..., 1] == 1).all() and found[:, 0, slight].max() < 0.7
    assert light[1:, tenth].min() > 0.8 and heavy[1:, tenth].max() < 0.55


def test_sleep_leads_from_the_hebb_rule_to_projection(lesson):
    best = lesson("15")
    assert "as we said: True" in best.cell("shrunk = ").text
    xi = best.sleepers
    stable = [best.after_sleep(xi, t).is_stable(xi).mean() for t in (0, 0.5, 1, 2)]
    assert stable == approx([0, 0.17, 0.8, 1], abs=0.13) and stable[-1] > 0.98
    for t, rule in ((0, "hebb"), (1e9, "projection")):
        assert np.allclose(
            best.after_sleep(xi, t).weights, best.by_name(rule)(xi).weights, atol=1e-6
        )


def test_sleep_needs_the_hebb_rules_diagonal(lesson):
    def stable(edits):
        found = lesson("15", {"+ 2 * hebb": "+ 10 * hebb"} | edits).cell("shrunk = ")
        return np.all(found.sleepers * (found.sleepers @ found.shrunk) > 0, axis=1).mean()

    hebb = "hebb = sleepers.T @ sleepers / 400"
    assert stable({}) == 1 and stable({hebb: f"{hebb} - 0.3 * np.eye(400)"}) == 0


@slow
def test_the_perceptron_rules_lead_is_gone_once_a_basin_is_asked_for(lesson):
    best = lesson("15")
    found = mean(best.bits, [7, 10, 13, 28, 35, 50, 60, 95, 140], repeats=6).max(axis=0)
    stable, mended = (dict(zip(best.RIVALS, each, strict=True)) for each in found.T[:2])
    assert (
        stable["Hebb"] < stable["Storkey"] < stable["projection"] < 1 < stable["perceptron"] < 1.5
    )
    assert mended["perceptron"] == approx(0.54, abs=0.06)
    assert -0.03 < mended["sleep, t = 10"] - mended["perceptron"] < 0.1
    assert mended["Hebb"] < mended["Storkey"] < mended["projection"] < mended["sleep, t = 10"]
    assert mended["projection"] > 0.45 and 4 < mended["perceptron"] / mended["Hebb"] < 6.5


@slow
@pytest.mark.parametrize("size", [100, 160])
def test_no_goal_and_no_other_sleep_does_much_better_than_the_lessons_sleep(lesson, size):
    best, loads = lesson("15"), [0.55, 0.6]
    rivals = [lambda xi, t=t: best.after_sleep(xi, t) for t in (3, 30)]
    rivals.append(lambda xi: hc.Network(best.perceptron(xi, 12 * size)))
    slept = peak(best, best.RIVALS["sleep, t = 10"][0], size, loads, 12)
    assert max(peak(best, rule, size, loads, 5) for rule in rivals) < slept + 0.03


def test_exact_recall_is_harder_on_a_larger_hebb_network(lesson):
    best = lesson("15")
    small, large = (peak(best, best.by_name("hebb"), n, [0.1, 0.13], 15) for n in (60, 400))
    assert large < small - 0.01


@slow
def test_dreams_rescue_every_pattern_and_then_erase_them(lesson):
    stable = mean(lesson("15").night, repeats=3)  # after each hundred dreams
    assert stable[0] < 0.2 and stable[9:14].min() > 0.95 and stable[-1] < 0.05


@pytest.mark.parametrize(("steps", "tie"), [(1000, 0), (2000, None), (5000, -1)])
def test_helping_the_weakest_nears_the_best_margin_however_ties_are_broken(lesson, steps, tie):
    def widest(x, y):
        w, rng = np.zeros(x.shape[1]), np.random.default_rng(0)
        for _ in range(steps):
            weakest = np.flatnonzero((aligned := y * (x @ w)) == aligned.min())
            mu = rng.choice(weakest) if tie is None else weakest[tie]
            w += y[mu] * x[mu]
        return list(w / steps)

    assert find("best_weights.widest").mark(widest).status == "Correct"
    best, z = lesson("15"), hc.random_patterns(30, 60, seed=0)
    w = widest(z, np.ones(30))
    assert 0.95 < min(z @ w) / np.linalg.norm(w) / margin(best, z) <= 1
