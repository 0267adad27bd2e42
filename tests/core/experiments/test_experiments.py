import numpy as np
import pytest
from pytest import approx
from scipy.stats import chisquare
from tqdm import tqdm

import hopfield_core as hc
from hopfield_core import experiments, theory
from hopfield_core.experiments import measure


def test_the_result_has_an_axis_for_each_list():
    def trial(a, b, word, rng):
        return [a * b, len(word)]

    found = measure(trial, np.array([1, 2]), 10, (w for w in ("x", "yy", "zzz")), repeats=4)
    assert found.samples.shape == (4, 2, 3, 2)
    assert found.mean.tolist() == [[[a, n] for n in (1, 2, 3)] for a in (10, 20)]
    assert measure(lambda word, rng: len(word), "whole").mean == 5


def test_error_bars_cover_the_truth_as_often_as_they_should():
    found = measure(lambda _, rng: rng.normal(3, 2), range(300), repeats=25, seed=0, workers=1)
    assert np.mean(found.error**2) == approx(4 / 25, rel=0.06)
    assert np.mean(np.abs(found.mean - 3) < found.error) == approx(0.67, abs=0.08)
    assert np.isnan(measure(lambda rng: 1, repeats=1).error)


@pytest.mark.parametrize(
    "name", ["recall_overlap", "recall_rate", "basin_radius", "census"], ids=str
)
def test_results_depend_on_the_seed_and_not_on_the_threads(name):
    def samples(**options):
        return getattr(experiments, name)([60, 90], [0.05, 0.22], **options).samples

    alone = samples(seed=1, workers=1)
    assert np.array_equal(alone, samples(seed=1, workers=5))
    assert np.array_equal(alone[:3], samples(seed=1, repeats=3))
    assert not np.array_equal(alone, samples(seed=2))


def test_a_generator_as_seed_advances():
    rng = np.random.default_rng(0)
    first, second = (measure(lambda rng: rng.random(), seed=rng).samples for _ in range(2))
    assert len({*first, *second}) == 20


def test_progress_counts_every_trial():
    bars = []

    def progress(items, total, desc):
        bars.append((total, list(items)))
        return bars[-1][1]

    plain = measure(lambda a, rng: rng.random(), [1, 2, 3], seed=0)
    for bar in (progress, tqdm):
        shown = measure(lambda a, rng: rng.random(), [1, 2, 3], seed=0, progress=bar)
        assert np.array_equal(shown.samples, plain.samples)
    assert bars[0][0] == len(bars[0][1]) == 30


@pytest.mark.parametrize(
    ("size", "half"), [(500, 0.177), (1000, 0.165), (2000, 0.155), (4000, 0.152)]
)
def test_a_finite_network_holds_more_than_the_critical_load(size, half):
    rate = experiments.recall_rate(size, half, cues=2, repeats=50, seed=size)
    assert rate.error < 0.06 and abs(rate.mean - 0.5) < 3 * rate.error


def test_the_step_sharpens_with_size():
    small, large = experiments.recall_rate([200, 2000], [0.12, 0.19], repeats=40, seed=0).mean
    assert large[0] > 0.9 and large[1] < 0.1 and small[1] > 0.35


@pytest.mark.parametrize(
    ("load", "temperature"), [(0.1, 0), (0, 0.5), (0, 0.8), (0.02, 0.6), (0.06, 0.3), (0.1, 0.1)]
)
def test_simulated_overlaps_lie_on_the_theory(load, temperature):
    found = experiments.recall_overlap(4000, load, temperature, repeats=16, seed=0)
    assert found.error < 0.004
    assert abs(found.mean - theory.retrieval_overlap(load, temperature)) < 4 * found.error


def test_the_map_has_its_axes_in_order():
    m = experiments.recall_overlap(500, [0.01, 0.4], [0, 0.3, 2], damage=[0.1, 0.9], seed=0).mean
    assert m.shape == (2, 3, 2)
    assert m[0, :2] == approx(np.array([[1, -1], [1, -1]]), abs=0.01)
    assert np.abs(m[1]).max() < 0.5 and np.abs(m[:, 2]).max() < 0.05


def test_the_rule_is_used():
    for rule, expected in (("hebb", 0), ("projection", 1)):
        assert experiments.recall_rate(200, 0.5, rule=rule, threshold=1, seed=0).mean == expected
        assert (experiments.recall_overlap(200, 0.5, rule=rule, seed=0).mean == 1) == expected
        assert (experiments.basin_radius(200, 0.5, rule=rule, seed=0).mean > 0.02) == expected


def test_the_basin_of_one_pattern_is_half_the_space_and_shrinks_with_load():
    assert set(experiments.basin_radius(101, 0, seed=0).samples * 101) <= {49, 50}
    radii = experiments.basin_radius(400, [0.02, 0.1, 0.5], seed=0).mean
    assert 0.5 > radii[0] > radii[1] > radii[2] == 0
    rates = experiments.recall_rate(400, 0.1, damage=radii[1] + np.array([-0.1, 0.1]), seed=0).mean
    assert rates[0] > 0.7 and rates[1] < 0.3


def test_states_of_known_kinds_are_classified():
    xi = hc.random_patterns(40, 2000, seed=0)
    known = {
        "memory": [xi[3], hc.corrupt(xi[7], 0.05, seed=0)],
        "reversed": [-xi[3]],
        "mixture": [np.sign(w @ xi[:5]) for w in ([1, -1, 1, 0, 0], [1] * 5, [2, 2, 1, 1, -1])],
        "glassy": [np.sign(xi[:21].sum(axis=0)), hc.random_patterns(1, 2000, seed=1)[0]],
    }
    assert tuple(known) == experiments.KINDS
    for kind, states in known.items():
        assert {experiments.classify(xi, state) for state in states} == {kind}


def test_the_census_moves_from_memories_through_mixtures_to_glass():
    found = experiments.census(500, [0, 0.01, 0.12], repeats=30, seed=0)
    single, light, heavy = found.mean
    assert single == approx([0.5, 0.5, 0, 0], abs=0.09)
    assert light[2] > 0.2 and light[3] == 0 and heavy[3] > 0.97


def test_glauber_sampling_obeys_boltzmanns_law():
    xi, states = hc.random_patterns(2, 5, seed=3), hc.statespace.all_states(5)
    energies = -(((states @ xi.T) ** 2).sum(axis=1) - xi.size) / 10
    law = np.exp(-energies / 0.9) / np.exp(-energies / 0.9).sum()
    run = hc.Network.from_patterns(xi).run(xi[0], "shuffled", 0.9, 400_000, 0, record="sweeps")
    counts = np.bincount((run.states[20::20] > 0) @ [16, 8, 4, 2, 1], minlength=32)
    assert chisquare(counts, law * counts.sum()).pvalue > 0.001


def test_the_noisy_cross_and_its_reverse_are_visited_equally():
    cross = hc.data.shapes()["cross"]

    def trial(rng):
        run = hc.Network.from_patterns(cross).run(
            -cross, "shuffled", 0.8, 5000, rng, record="sweeps"
        )
        return np.mean(run.overlaps(cross) > 0)

    found = measure(trial, repeats=20, seed=0)
    assert found.error < 0.02 and abs(found.mean - 0.5) < 3 * found.error


def test_mixtures_melt_sooner_in_small_networks():
    def holds(xi, temperature, rng):
        run = hc.Network.from_patterns(xi).run(
            np.sign(xi.sum(0)), "shuffled", temperature, 100, rng
        )
        return hc.overlaps(xi, run.state).min() > 0.25

    orthogonal = np.tile(hc.statespace.all_states(3).T, 5000)
    large = measure(lambda t, rng: holds(orthogonal, t, rng), [0.4, 0.5], repeats=3, seed=0)
    small = measure(lambda rng: holds(hc.random_patterns(3, 4000, rng), 0.4, rng), seed=0)
    assert large.mean.tolist() == [1, 0] and small.mean <= 0.1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: measure(3), TypeError, "must be a function"),
        (lambda: measure(lambda rng: None), TypeError, "trial's result"),
        (lambda: measure(lambda n, rng: [0] * n, [1, 2]), ValueError, "same shape"),
        (lambda: measure(print, []), ValueError, "empty"),
        (lambda: measure(print, repeats=10**7), ValueError, "too many"),
        (lambda: measure(print, workers=0), ValueError, "workers"),
        (lambda: measure(print, progress=True), TypeError, "cr.progress"),
        (lambda: experiments.recall_rate(0.1, 100), TypeError, "size must be a whole number"),
        (lambda: experiments.recall_rate([100, 10**6], 0.1), ValueError, "too many"),
        (lambda: experiments.recall_rate(100, 0.1, rule="heb"), ValueError, "Did you mean"),
        (lambda: experiments.recall_overlap(100, 0.1, -1), ValueError, "temperature"),
        (lambda: experiments.recall_overlap(100, 0.1, damage=10), ValueError, "damage"),
        (lambda: experiments.census(100, [[0.1]]), ValueError, "list of them"),
        (lambda: experiments.classify([[1, -1]], [1, 0]), ValueError, "to_bipolar"),
    ],
)
def test_bad_input_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
