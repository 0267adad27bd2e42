"""Runs of a network, against the plain version in reference.py and against exact laws."""

import itertools

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal

import hopfield_core as hc

ASYNCHRONOUS = ["shuffled", "random", "ordered"]
SCHEMES = [*ASYNCHRONOUS, "synchronous"]
TIES = ["on", "off", "keep"]
TEXTBOOK = 3 * reference.hebb_sums([[1, -1, 1, -1]])


@pytest.mark.parametrize("update", ASYNCHRONOUS)
@pytest.mark.parametrize("tie", TIES)
@pytest.mark.parametrize("low", [-1, 0])
def test_every_update_matches_the_reference(update, tie, low):
    for seed in range(12):
        w, theta, cue = reference.random_problem(seed, low=low, symmetric=seed % 2)
        net = hc.Network(w / 10, theta / 10, (low, 1), tie)  # tenths do not add up exactly
        run = net.run(cue, update, max_sweeps=6, seed=seed, record="updates")
        states = reference.visit(w, theta, cue, run.neurons, low, tie)
        assert_array_equal(run.states, states)
        assert_array_equal(run.state, states[-1])
        fields = [w[i] @ s - theta[i] for i, s in zip(run.neurons, states, strict=False)]
        assert_allclose(10 * run.fields, fields)
        energies = [reference.energy(w, theta, s) for s in states]
        assert_allclose(10 * run.energies, energies, atol=1e-9)
        assert_allclose(run.times, np.arange(len(states)) / 7)
        xi = hc.random_patterns(3, 7, seed)
        assert_allclose(run.overlaps(xi), np.where(states == 1, 1, -1) @ xi.T / 7)
        assert_allclose(run.overlaps(xi[0]), run.overlaps(xi)[:, 0])
        by_sweep = net.run(cue, update, max_sweeps=6, seed=seed, record="sweeps")
        assert_array_equal(by_sweep.states, states[::7])
        assert_allclose(by_sweep.energies, run.energies[::7], atol=1e-9)


@pytest.mark.parametrize("update", ["ordered", "synchronous"])
@pytest.mark.parametrize("tie", TIES)
@pytest.mark.parametrize("low", [-1, 0])
def test_periods_match_brute_force(update, tie, low):
    periods = set()
    for seed in range(40):
        w, theta, cue = reference.random_problem(seed, low=low, symmetric=False)
        seen = [tuple(cue)]
        while seen[-1] not in seen[:-1]:
            seen.append(tuple(reference.whole_sweep(w, theta, seen[-1], update, low, tie)))
        period = len(seen) - 1 - seen.index(seen[-1])
        run = hc.Network(w, theta, (low, 1), tie).run(cue, update, max_sweeps=200, record="sweeps")
        assert (run.period, run.outcome) == (period, "cycle" if period > 1 else "fixed_point")
        assert_array_equal(run.states, seen)
        periods.add(period)
    assert 1 in periods and max(periods) > 2


@pytest.mark.parametrize("update", ASYNCHRONOUS)
@pytest.mark.parametrize("low", [-1, 0])
def test_energy_never_rises_and_the_end_is_stable(update, low):
    for seed, tie in itertools.product(range(15), TIES):
        w, theta, cue = reference.random_problem(seed, 20, low)
        run = hc.Network(w, theta, (low, 1), tie).run(cue, update, seed=seed, record="updates")
        assert np.diff(run.energies).max() <= 0
        assert run.outcome == "fixed_point"
        assert_array_equal(
            reference.whole_sweep(w, theta, run.state, "ordered", low, tie), run.state
        )


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize("temperature", [0, 0.6])
@pytest.mark.parametrize("kind", ["hebb", "projection", "sequence", "binary"])
def test_both_forms_give_the_same_trajectory(update, temperature, kind):
    for seed, tie in itertools.product(range(4), TIES):
        xi, cue = hc.random_patterns(6, 30, seed), hc.random_patterns(1, 30, seed + 50)[0]
        options = {
            "projection": {"rule": "projection"},
            "sequence": {"coupling": np.eye(6) + 0.7 * np.roll(np.eye(6), 1, axis=0)},
            "binary": {"levels": (0, 1), "thresholds": 0.1},
        }.get(kind, {})
        if kind == "binary":
            xi, cue = hc.to_binary(xi), hc.to_binary(cue)
        factored = hc.Network.from_patterns(xi, tie=tie, **options)
        dense = hc.Network(factored.weights, factored.thresholds, factored.levels, tie)
        one, other = (
            net.run(cue, update, temperature, 12, seed, record="updates")
            for net in (factored, dense)
        )
        assert_array_equal(one.states, other.states)
        assert_allclose(one.energies, other.energies, atol=1e-10)
        assert one.outcome == other.outcome


@pytest.mark.parametrize("tie", TIES)
def test_hebbian_ties_are_exact_in_both_forms(tie):
    xi, states = hc.random_patterns(10, 49, 0), hc.random_patterns(100, 49, 1)
    sums, zero = reference.hebb_sums(xi), np.zeros(49)
    ties = states @ sums == 0
    assert ((states @ (sums / 49))[ties] != 0).any(), "rounding must spoil some of these ties"
    for net in (hc.Network.from_patterns(xi, tie=tie), hc.Network(sums / 49, tie=tie)):
        assert_array_equal(net.fields(states) == 0, ties)
        for s in states:
            expected = reference.whole_sweep(sums, zero, s, "synchronous", tie=tie)
            assert_array_equal(net.run(s, "synchronous", max_sweeps=1).state, expected)
            assert_array_equal(net.step(s), expected)


def test_a_random_sweep_that_misses_a_neuron_is_not_convergence():
    xi = hc.random_patterns(1, 50, 0)
    net, cue = hc.Network.from_patterns(xi), hc.corrupt(xi[0], 0.02, 0)
    short = [net.run(cue, "random", max_sweeps=1, seed=seed) for seed in range(60)]
    assert {run.outcome for run in short} == {"fixed_point", "max_sweeps"}
    assert all((run.outcome == "fixed_point") == (run.state == xi[0]).all() for run in short)
    assert all((net.run(cue, "random", seed=seed).state == xi[0]).all() for seed in range(60))


def test_shuffles_are_uniform_and_random_picks_repeat():
    net = hc.Network(np.zeros((3, 3)))
    for update, count in (("shuffled", 6), ("random", 27)):
        run = net.run([1, 1, 1], update, 1.0, 27_000, 0, record="updates")
        _, counts = np.unique(run.neurons.reshape(-1, 3), axis=0, return_counts=True)
        assert len(counts) == count
        assert_allclose(counts, 27_000 / count, atol=5 * np.sqrt(27_000 / count))


@pytest.mark.parametrize("update", ASYNCHRONOUS)
@pytest.mark.parametrize("low", [-1, 0])
def test_noise_samples_boltzmanns_law(update, low):
    w, theta, cue = reference.random_problem(3, 4, low)
    states = np.array(list(itertools.product([low, 1], repeat=4)))
    exact = np.exp([-reference.energy(w, theta, s) / 3 for s in states])
    run = hc.Network(w, theta, (low, 1)).run(cue, update, 3.0, 200_000, 1, record="sweeps")
    seen = np.bincount((run.states == 1) @ [8, 4, 2, 1], minlength=16) / len(run.states)
    assert_allclose(seen, exact / exact.sum(), atol=0.006)
    assert (run.outcome, run.period, run.sweeps) == ("max_sweeps", None, 200_000)


def test_extreme_temperatures():
    xi = hc.random_patterns(1, 2000, 0)
    net = hc.Network.from_patterns(xi)
    assert_array_equal(net.run(xi[0], temperature=1e-320, max_sweeps=3, seed=0).state, xi[0])
    assert abs(hc.overlaps(xi[0], net.run(xi[0], "ordered", 1e300, 1, 0).state)) < 0.1


def test_a_schedule_is_followed_and_a_longer_run_extends_a_shorter():
    xi = hc.random_patterns(1, 2000, 0)
    net = hc.Network.from_patterns(xi)
    schedule = [0] * 3 + [5] * 10 + [0]
    run = net.run(xi[0], temperature=schedule, max_sweeps=50, seed=0, record="sweeps")
    m = np.abs(run.overlaps(xi[0]))
    assert m[3] == 1 and m[13] < 0.15 and m[-1] == 1
    assert run.outcome == "fixed_point" and 14 <= run.sweeps < 50
    assert net.run(xi[0], temperature=schedule[:8], seed=0).sweeps == 8
    cut = net.run(xi[0], temperature=schedule, max_sweeps=2, seed=0)
    assert cut.outcome == "max_sweeps"
    assert_array_equal(net.run(xi[0], "shuffled", schedule, 7, 0).state, run.states[7])


@pytest.mark.parametrize("update", SCHEMES)
def test_clamped_neurons_never_move(update):
    xi = hc.random_patterns(1, 40, 0)
    net, held = hc.Network.from_patterns(xi), np.arange(40) < 5
    cue = np.where(held, -xi[0], xi[0])
    for clamp in (held, range(5)):
        warm = net.run(cue, update, 2.0, 20, 0, clamp=clamp, record="sweeps")
        assert_array_equal(np.ptp(warm.states, axis=0) == 0, held)
        cold = net.run(cue, update, seed=0, clamp=clamp)
        assert cold.outcome == "fixed_point" and (cold.state == cue).all()
    frozen = net.run(cue, update, clamp=np.ones(40, bool), record="updates")
    assert (frozen.states == cue).all() and frozen.outcome == "fixed_point"


def test_table_2_1_and_the_other_textbook_runs():
    net = hc.Network(TEXTBOOK, levels=(0, 1))
    run = net.run([1, 0, 0, 1], "ordered", record="updates")
    assert run.fields.tolist() == [-3, 3, -6, 3, -6, 3, -6, 3]
    assert run.states.tolist() == [[1, 0, 0, 1], [0, 0, 0, 1]] + [[0, 1, 0, 1]] * 7
    assert net.fields([1, 0, 1, 0]).tolist() == [3, -6, 3, -6]
    assert net.step([[0, 1, 0, 0], [0, 0, 1, 0]]).tolist() == [[0, 1, 0, 1], [1, 0, 1, 0]]
    swing = net.run([1, 0, 0, 1], "synchronous", record="sweeps")
    assert swing.period == 2 and swing.states[1].tolist() == [0, 1, 1, 0]


def test_seeds_repeat_and_nothing_else_is_touched():
    xi = hc.random_patterns(5, 60, 0)
    cue, before = xi[0].astype(np.int8), np.random.get_state()[1].copy()  # noqa: NPY002
    net = hc.Network.from_patterns(xi)
    ends = [net.run(cue, temperature=2, seed=s).state for s in (1, np.random.default_rng(1), 2)]
    assert (ends[0] == ends[1]).all() and (ends[0] != ends[2]).any()
    assert_array_equal(cue, xi[0])
    assert_array_equal(np.random.get_state()[1], before)  # noqa: NPY002
