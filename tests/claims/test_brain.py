"""What lesson 14 concludes, on seeds that it does not use, and at other sizes."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr
from scipy.stats import entropy

import hopfield_core as hc
from hopfield_classroom.exercises import find
from hopfield_core import experiments, theory


def mean(trial, *settings, repeats):
    return experiments.measure(trial, *settings, repeats=repeats, seed=1234).mean


def hebb(xi, strengths=1.0):
    weights = (xi.T * strengths) @ xi / xi.shape[1]
    np.fill_diagonal(weights, 0)
    return weights


def overlaps(weights, cues, xi, rng):
    return np.mean(hc.Network(weights).recall(cues, max_sweeps=1000, seed=rng) * xi, axis=1)


def spoilt(size, kept, load, rng):
    """Final overlaps with a share `kept` of the synapses, or with None for their signs."""
    xi = hc.random_patterns(round(load * size) | 1, size, rng)
    if kept is None:
        return overlaps(np.sign(hebb(xi)), xi[:15], xi[:15], rng)
    pairs = np.triu(rng.random((size, size)) < kept, 1)
    return overlaps(hebb(xi) * (pairs | pairs.T), xi[:15], xi[:15], rng)


def fading_held(size, lifetime, rng):
    xi = hc.random_patterns(max(size // 10, round(3 * lifetime * size)), size, rng)
    weights = hebb(xi, np.exp(-np.arange(len(xi)) / size / lifetime))
    return np.sum(overlaps(weights, xi[: size // 10], xi[: size // 10], rng) >= 0.8) / size


def sparse_patterns(count, size, f, rng):
    return 1 * rng.permuted(np.tile(np.arange(size) < round(f * size), (count, 1)), axis=1)


def covariance(xi, f, threshold=0.5):
    return hc.Network(hebb(xi - f) / (f * (1 - f)), threshold, levels=(0, 1))


def sparse_held(size, f, load, rng, threshold=0.5, exact=True):
    count = round(load * size)
    xi = sparse_patterns(count, size, f, rng) if exact else 1 * (rng.random((count, size)) < f)
    ends = covariance(xi, f, threshold).recall(xi[:20], max_sweeps=1000, seed=rng)
    pairs = zip(ends, xi, strict=False)
    return np.mean([end.any() and np.corrcoef(end, start)[0, 1] > 0.8 for end, start in pairs])


def test_twenty_patterns_survive_the_loss_of_four_fifths_of_the_synapses_but_not_of_nearly_all():
    def recalled(kept, rng):
        xi, pairs = hc.random_patterns(20, 1024, rng), np.triu(rng.random((1024, 1024)) < kept, 1)
        cues = [hc.corrupt(pattern, 0.2, rng) for pattern in xi]
        return overlaps(hebb(xi) * (pairs | pairs.T), cues, xi, rng)

    fifth, hundredth = mean(recalled, [0.2, 0.01], repeats=2)
    assert fifth.min() > 0.98 and hundredth.max() < 0.7


@pytest.mark.parametrize("size", [600, 1200])
def test_a_lesion_of_any_shape_only_raises_the_load(size):
    rng = np.random.default_rng(size)
    xi = hc.random_patterns(size // 20, size, rng)
    cues = np.array([hc.corrupt(pattern, 0.1, rng) for pattern in xi[:20]])

    def held(alive):
        weights = hebb(xi)[np.ix_(alive, alive)]
        return np.mean(overlaps(weights, cues[:, alive], xi[:20, alive], rng) >= 0.8)

    place = np.arange(size)
    assert min(held(place < size / 2), held(place % 2 == 0)) >= 0.85
    assert max(held(place < size / 8), held(place % 8 == 0)) <= 0.2


@pytest.mark.parametrize("kept", [None, 0.5, 0.2])
def test_spoilt_synapses_hold_up_to_their_capacity_and_not_twice_it(kept):
    capacity = theory.clipped_capacity() if kept is None else theory.diluted_capacity(kept)
    below, above = mean(spoilt, 700, kept, [0.85 * capacity, 2 * capacity], repeats=3).mean(axis=1)
    assert below > 0.95 and above < 0.7


@pytest.mark.slow
def test_half_of_a_clipped_networks_patterns_go_near_an_eighth():
    held = mean(lambda *given: spoilt(*given) >= 0.8, 1500, None, [0.11, 0.135], repeats=6)
    assert held[0].mean() > 0.6 and held[1].mean() < 0.4


def test_cutting_36_per_cent_does_as_much_harm_as_clipping():
    cut, clipped, intact = mean(spoilt, 500, [2 / np.pi, None, 1], 0.14, repeats=12).mean(axis=1)
    assert abs(cut - clipped) < 0.08 and intact > max(cut, clipped) + 0.1


def test_forgetting_has_a_best_lifetime_and_too_long_a_one_blacks_out():
    short, best, long = mean(fading_held, 700, [0.02, 0.12, 0.7], repeats=2)
    assert theory.forgetting_capacity(0.12) < best < 0.07
    assert short < 0.6 * best and long < 0.005


@pytest.mark.slow
def test_a_larger_palimpsest_is_nearer_the_theory():
    small, large = mean(fading_held, [400, 1500], [0.1185, 0.28], repeats=5)
    assert large[0] == approx(0.056, abs=0.004)
    assert theory.forgetting_capacity(0.28) < large[1] < small[1]


def test_bounded_synapses_keep_the_newest_unless_they_are_clipped_only_once():
    xi = hc.random_patterns(300, 200, seed=100)
    learn, newest, oldest = find("brain.bounded").right, xi[-6:], xi[:20]
    assert overlaps(learn(xi, 5), newest, newest, 1).min() > 0.9
    assert overlaps(learn(xi, 5), oldest, oldest, 1).max() < 0.6
    for weights in (learn(xi, 100), np.clip(200 * hebb(xi), -5, 5)):
        assert overlaps(weights, newest, newest, 1).max() < 0.8


@pytest.mark.parametrize(("f", "load"), [(0.3, 0.4), (0.1, 1.0), (0.05, 0.6)])
def test_the_inputs_in_sparse_patterns_have_the_stated_means_and_variance(f, load):
    xi = sparse_patterns(round(800 * load), 800, f, np.random.default_rng(100))
    inputs = covariance(xi, f).fields(xi) + 0.5
    for value in (0, 1):
        signal = (value - f) * (1 - value / (800 * f))  # an active neuron does not hear itself
        assert inputs[xi == value].mean() == approx(signal - load * f, abs=0.005)
        assert inputs[xi == value].var() == approx(load * f * (1 - f), rel=0.1)


def halfway(size, f, threshold, loads):
    """The load at which half of the patterns are held."""
    held = mean(lambda load, rng: sparse_held(size, f, load, rng, threshold), loads, repeats=4)
    assert held[0] > 0.5 > held[-1]
    return np.interp(0.5, held[::-1], loads[::-1])


@pytest.mark.slow
@pytest.mark.parametrize("size", [1200, 2400])
def test_halving_the_activity_doubles_the_patterns_and_adds_a_fifth_to_the_bits(size):
    ratio = halfway(size, 0.05, 0.58, [1, 1.2, 1.45]) / halfway(size, 0.1, 0.5, [0.5, 0.62, 0.75])
    assert ratio == approx(2, abs=0.2) and ratio * 0.286 / 0.469 == approx(1.2, abs=0.12)


@pytest.mark.slow
def test_where_sparse_recall_fails_at_a_threshold_of_one_half():
    assert 0.5 < halfway(2000, 0.1, 0.5, [0.5, 0.6, 0.7]) < 0.7
    assert halfway(2000, 0.05, 0.5, [0.8, 0.95, 1.1]) == approx(1, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(("f", "load", "best"), [(0.1, 0.63, 0.5), (0.05, 1.2, 0.58)])
def test_the_lessons_thresholds_are_about_the_best(f, load, best):
    thresholds = [best - 0.08, best, best + 0.08]
    low, ours, high = mean(lambda t, rng: sparse_held(1500, f, load, rng, t), thresholds, repeats=4)
    assert ours > max(low, high) + 0.1


def test_near_its_limit_a_sparse_network_loses_more_of_a_pattern_than_a_hebb_network():
    def information_kept(net, xi):
        ends = net.recall(xi[:40], max_sweeps=1000, seed=1)
        held = [np.corrcoef(end, start)[0, 1] > 0.8 for end, start in zip(ends, xi, strict=False)]
        joint = np.bincount((2 * (xi[:40] > 0) + (ends > 0))[held].ravel()).reshape(2, 2)
        start, end = entropy(joint.sum(axis=1)), entropy(joint.sum(axis=0))
        return (start + end - entropy(joint.ravel())) / start

    dense = hc.random_patterns(160, 1000, 100)
    sparse = sparse_patterns(630, 1000, 0.1, np.random.default_rng(100))
    by_hebb = information_kept(hc.Network(hebb(dense)), dense)
    assert information_kept(covariance(sparse, 0.1), sparse) < by_hebb - 0.05


@pytest.mark.parametrize("size", [750, 1500])
def test_recall_survives_one_way_cuts(size):
    rng = np.random.default_rng(size)
    xi = hc.random_patterns(size // 50, size, rng)
    weights = hebb(xi) * (rng.random((size, size)) < 0.2)
    assert overlaps(weights, [hc.corrupt(row, 0.2, rng) for row in xi], xi, rng).min() > 0.98


def test_a_better_threshold_holds_more_and_a_chance_number_of_active_neurons_fewer():
    def held(load, **changes):
        return mean(lambda rng: sparse_held(1000, 0.05, load, rng, **changes), repeats=2)

    assert held(1.1, threshold=0.58) > held(1.1) + 0.3
    assert held(0.8, exact=False) < held(0.8) - 0.3


def test_willshaws_rule_loses_no_active_neuron_and_adds_some_as_it_fills():
    added = []
    for count in (50, 1000):
        xi = sparse_patterns(count, 300, 0.04, np.random.default_rng(count))
        after = hc.Network(find("brain.willshaw").right(xi), 10.5, levels=(0, 1)).step(xi)
        assert after[xi == 1].all()
        added.append(after[xi == 0].mean())
    assert added[0] < 0.001 and added[1] > 0.03


@pytest.mark.parametrize("size", [500, 1500])
def test_a_moderate_self_connection_stops_the_avalanche_and_a_large_one_stops_everything(size):
    rng = np.random.default_rng(size)
    xi = hc.random_patterns(size // 5, size, rng)
    cues = np.array([hc.corrupt(pattern, 0.2, rng) for pattern in xi[:10]])
    strangers, weights = hc.random_patterns(10, size, rng), hebb(xi)
    assert overlaps(weights, xi[:10], xi[:10], rng).mean() < 0.7
    moderate, large = (weights + g * np.eye(size) for g in (0.4, 2.5))
    assert overlaps(moderate, xi[:10], xi[:10], rng).min() > 0.98
    assert overlaps(moderate, cues, xi[:10], rng).mean() > 0.7
    assert overlaps(large, cues, xi[:10], rng) == approx(0.6, abs=0.01)
    assert overlaps(large, strangers, strangers, rng).min() > 0.995


def test_with_its_diagonal_an_overloaded_network_holds_everything_and_mends_nothing():
    rng = np.random.default_rng(100)
    xi, strangers = hc.random_patterns(4000, 200, rng), hc.random_patterns(200, 200, rng)
    net = hc.Network(xi.T @ xi / 200)
    assert min(net.is_stable(xi[:200]).mean(), net.is_stable(strangers).mean()) > 0.98
    cues = [hc.corrupt(pattern, 0.1, rng) for pattern in xi[:20]]
    assert np.mean(net.recall(cues, seed=rng) * xi[:20], axis=1).max() < 0.85
    net = hc.Network.from_patterns(xi[:400], self_connections=True)
    assert np.mean(net.step(xi[:400]) != xi[:400]) == approx(ndtr(-3 / 2**0.5), rel=0.1)
    assert np.mean(net.step(strangers) != strangers) == approx(ndtr(-(2**0.5)), rel=0.1)
