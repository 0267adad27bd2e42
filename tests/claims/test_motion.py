"""What lessons 07 to 10 conclude, on seeds that they do not use, and at other sizes."""

from functools import partial

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist

import hopfield_core as hc
from hopfield_classroom.exercises import find
from hopfield_core import meanfield, tsp
from hopfield_core.sequences import Melody, delayed, fatigued, plain

store = hc.Network.from_patterns
CHASE = np.array([[1, 1], [-1, 1]])
each_size = pytest.mark.parametrize("size", [400, 1600])


def runs(model, count, size, **settings):
    settings = {"update": "random", "sweeps": 120} | settings
    return [model(hc.random_patterns(count, size, k), seed=k, **settings) for k in range(500, 510)]


def followed(replays):
    return np.mean([replay.fidelity() >= 0.9 for replay in replays])


def stay(replays):
    return np.mean([np.diff(r.visits().times)[1:].mean() for r in replays if r.fidelity() >= 0.9])


@each_size
@pytest.mark.parametrize("strength", [1.5, 4])
def test_07_without_a_delay_three_patterns_end_mixed_and_more_are_never_completed(size, strength):
    ends = [replay.overlaps[-1] for replay in runs(plain, 3, size, strength=strength, sweeps=20)]
    assert np.abs(np.subtract(ends, 0.5)).max() < 0.2
    for count in (4, 5, 8):
        replays = runs(plain, count, size, strength=strength, sweeps=20, every=0.1)
        assert max(replay.overlaps[30:].max() for replay in replays) < 0.8


@each_size
def test_07_most_sets_of_four_keep_up_a_blurred_cycle_that_fidelity_scores_as_nothing(size):
    replays = runs(delayed, 4, size, strength=2, delay=0.04, sweeps=40, every=0.1)
    orders = [replay.visits(level=0.3).patterns for replay in replays]
    assert np.mean([len(order) > 20 and (np.diff(order) % 4 == 1).all() for order in orders]) > 0.5
    assert max(replay.fidelity() for replay in replays) == 0


@each_size
def test_07_each_kernel_follows_at_its_own_strength_and_strength_quickens_it(size):
    stays = {}
    for kernel in ("step", "delta", "exponential"):
        gentle, strong = (runs(delayed, 4, size, kernel=kernel, strength=s) for s in (1.2, 1.8))
        least = (0.8, 0.5) if kernel == "exponential" else (0.9, 0.9)
        assert followed(gentle) >= least[0] and followed(strong) >= least[1]
        stays[kernel] = stay(strong) / stay(gentle)
    assert 0.8 < stays["step"] < 1 and 0.8 < stays["delta"] < 1 and stays["exponential"] < 0.7


@each_size
def test_07_the_printed_sign_stops_a_network_that_moves_without_fatigue(size):
    def share(fatigue):
        settings = {"strength": 1.2, "recovery": 1.5, "update": "synchronous", "sweeps": 50}
        return followed(runs(fatigued, 3, size, fatigue=fatigue, **settings))

    assert share(0) >= 0.7 and share(-1.5) == 0 and share(1.5) >= 0.4


def test_07_only_slightly_negative_overlaps_suit_a_tiring_network():
    classes = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])

    def passes(k):
        xi = np.repeat(classes, [100 - 3 * k, 100 + k, 100 + k, 100 + k], axis=0).T
        return find("sequences.reliable").mark(xi).status == "Correct"

    assert [k for k in (0, 2, 4, 6, 10, 15) if passes(k)] == [2, 4, 6]


@pytest.mark.parametrize(("context", "sung"), [(0, False), (1900, True), (7600, True)])
def test_07_a_tune_with_repeats_needs_context(context, sung):
    for seed in range(500, 504):
        tune = Melody("C4 C4 G4 G4 A4 A4 G4 F4 F4 E4 E4", context_neurons=context, seed=seed)
        cue = hc.corrupt(tune.patterns[0], 0.3, seed)
        settings = {"strength": 1.5, "delay": 6, "kernel": "delta", "sweeps": 76, "seed": seed}
        notes = tune.decode(delayed(tune.patterns, cue=cue, **settings).states)
        assert (tuple(note.name for note in notes) == tune.notes) == sung


def test_08_the_first_picture_to_grow_is_the_reversed_square():
    shapes = hc.data.shapes()
    circuit = hc.graded.Circuit(store(list(shapes.values())).weights, gain=0.85)
    for seed in range(100, 110):
        end = circuit.run(hc.corrupt(shapes["cross"], 4 / 25, seed), 500)
        assert np.array_equal(np.sign(end), -shapes["square"])


@pytest.mark.slow
def test_08_a_moderate_gain_cures_mixtures_but_not_the_glass():
    def finds(count, gain, rng):
        xi = hc.random_patterns(count, 400, rng)
        end = hc.graded.Circuit(store(xi).weights, gain=gain).run(rng.normal(size=400), 60)
        return np.abs(hc.overlaps(xi, np.where(end > 0, 1, -1))).max() > 0.95

    few, many = hc.experiments.measure(finds, [6, 24], [3, 15], repeats=40, seed=100).mean
    assert few[0] > few[1] + 0.1 and many.max() < 0.5


def maps(count, cities):
    return [cdist(each, each) for each in np.random.default_rng(1000).random((count, cities, 2))]


@pytest.mark.parametrize("width", [0.01, 0.02])
def test_09_the_first_network_mostly_fails_at_either_width(width):
    valid = [tsp.HopfieldTank(d).run(k, width=width).valid for k, d in enumerate(maps(60, 10))]
    assert 0 < np.mean(valid) < 0.3


@pytest.mark.parametrize("cities", [10, 40])
def test_09_a_self_coupling_between_one_and_two_gives_valid_and_short_tours(cities):
    def ratios(g):
        tours = [(tsp.anneal(d, 100, self_coupling=g), tsp.two_opt(d)) for d in maps(10, cities)]
        return np.array([ours.length / rival.length for ours, rival in tours if ours.valid])

    assert len(ratios(0.3)) <= 3 and ratios(16).mean() > 1.04
    for found in map(ratios, (1.3, 2)):
        assert len(found) >= 8 and found.mean() < 1.03


@pytest.mark.parametrize("cities", [30, pytest.param(80, marks=pytest.mark.slow)])
def test_09_with_equal_tries_two_opt_is_level_and_with_ten_times_as_many_it_wins(cities):
    def rival(d, tries):
        rng = np.random.default_rng(101)
        starts = [tsp.nearest_neighbour(d, start=k).order for k in range(min(tries, cities))]
        starts += [rng.permutation(cities) for _ in range(tries - cities)]
        return min(tsp.two_opt(d, start).length for start in starts)

    ratios = [
        tsp.solve(d, 100, restarts=6).length / np.array([rival(d, 6), rival(d, 60)])
        for d in maps(12, cities)
    ]
    level, beaten = np.mean(ratios, axis=0)
    assert abs(level - 1) < 0.02 and beaten > 1


@pytest.mark.parametrize("temperature", [0.2, 0.5, 1.5])
def test_10_a_hundred_times_the_neurons_keep_ten_times_closer_to_the_flow(temperature):
    flow = meanfield.flow(CHASE, [1, 0], temperature, range(5))

    def gap(size, rng):
        xi = hc.random_patterns(2, size, rng)
        run = store(xi, coupling=CHASE).run(xi[0], "random", temperature, 4, rng, record="sweeps")
        return np.linalg.norm(run.overlaps(xi) - flow, axis=1).mean()

    small, large = hc.experiments.measure(gap, [500, 50_000], repeats=20, seed=100).mean
    assert 6 < small / large < 16


def test_10_the_origin_gives_way_at_the_largest_real_part_of_an_eigenvalue():
    for coupling in np.eye(2) + np.random.default_rng(100).uniform(-0.9, 0.9, (12, 2, 2)):
        edge = np.linalg.eigvals(coupling).real.max()
        warm, cool = (meanfield.flow(coupling, [0.01, 0.02], k * edge, 400) for k in (1.1, 0.9))
        assert np.abs(warm).max() < 1e-4 < 0.05 < np.abs(cool).max()


def late_swing(size, threshold, uniform=0):
    """The range of the first overlap, once the chase of two stripes has had time to settle."""
    xi = np.vstack([np.tile([[1, 1, -1, -1], [1, -1, 1, -1]], size // 4), np.ones(size)])
    net = store(xi, coupling=block_diag(CHASE, uniform), thresholds=threshold)
    return np.ptp(net.run(xi[0], "random", 0.3, 60, 100, record="sweeps").overlaps(xi[0])[30:])


@pytest.mark.parametrize("size", [2000, 8000])
def test_10_a_negative_uniform_coupling_keeps_alive_a_cycle_that_a_threshold_ends(size):
    swing = partial(late_swing, size)
    assert swing(0.4, 0) > 0.8 and swing(1, 0) < 0.2 and swing(1, -2) > 0.8 and swing(0.4, 1) < 0.2


@pytest.mark.parametrize("size", [2000, 8000])
def test_10_a_rising_threshold_ends_the_cycle_while_it_is_still_large(size):
    swings = np.array([late_swing(size, threshold) for threshold in np.linspace(0, 1, 21)])
    assert swings[0] > 0.7 and swings[-1] < 0.1 and not ((swings > 0.1) & (swings < 0.7)).any()
