"""What lessons 00 to 04 conclude, on seeds that they do not use, and at other sizes."""

import numpy as np
import pytest
from scipy.linalg import hadamard
from scipy.special import erfc

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_core import experiments
from hopfield_core.statespace import all_states, state_graph

store = hc.Network.from_patterns
SHAPES = np.array(list(hc.data.shapes().values()))


def pictures(side, *names):
    files = hc.data.picture_files()
    return np.array([cr.read_picture(files[name], (side, side)).ravel() for name in names or files])


def mean(trial, *settings, repeats):
    return experiments.measure(trial, *settings, repeats=repeats, seed=1234).mean


@pytest.mark.parametrize("side", [96, 192])
def test_00_pictures_come_back_until_close_to_half_damage_and_then_reversed(side):
    xi = pictures(side)[:5]
    net = store(xi, "projection")
    for damage, sign in [(0.1, 1), (0.3, 1), (0.47, 1), (0.53, -1), (0.9, -1)]:
        cues = [hc.corrupt(picture, damage, seed=100 + mu) for mu, picture in enumerate(xi)]
        assert np.array_equal(net.recall(cues, seed=101), sign * xi)
    six = pictures(side)
    assert store(six, "projection").is_stable(six).all() and not store(six).is_stable(six).all()


@pytest.mark.parametrize("size", [25, 101])
def test_01_one_memory_owns_its_side_of_the_hill(size):
    (xi,) = hc.random_patterns(1, size, seed=100)
    for wrong, sign in [(1, 1), ((size - 3) // 2, 1), ((size + 3) // 2, -1), (size, -1)]:
        cues = [hc.corrupt(xi, wrong / size, seed) for seed in range(100, 150)]
        assert (store(xi).recall(cues, seed=102) == sign * xi).all()


def test_01_clamping_the_given_rows_helps():
    top = np.arange(25) < 10
    cues = [np.where(top, SHAPES[0], -1)] * 500
    free, held = (store(SHAPES).recall(cues, seed=103, clamp=clamp) for clamp in (None, top))
    assert (held == SHAPES[0]).all(axis=1).mean() > 0.2 + (free == SHAPES[0]).all(axis=1).mean()


@pytest.mark.parametrize("size", [25, 100])
def test_01_a_little_asymmetry_is_harmless_and_synchrony_blinks(size):
    def periods(asymmetry, update):
        found = []
        for seed in range(1000, 1040):
            rng = np.random.default_rng(seed)
            S, K = np.triu(rng.normal(size=(2, size, size)), 1)
            net = hc.Network(S + S.T + asymmetry * (K - K.T))
            found.append(net.run(rng.choice([-1, 1], size), update, max_sweeps=500).period or 0)
        return np.array(found)

    assert (periods(0, "ordered") == 1).all() and np.mean(periods(0.2, "ordered") == 1) > 0.85
    blinking = periods(0, "synchronous")
    assert set(blinking) <= {1, 2} and np.mean(blinking == 2) > 0.75
    assert np.mean(periods(1, "ordered") == 1) < 0.2


@pytest.mark.parametrize("tie", ["on", "off", "keep"])
@pytest.mark.parametrize("size", [4, 8])
def test_02_no_single_move_climbs_and_no_synchronous_cycle_is_longer_than_two(size, tie):
    for seed in range(100, 120):
        upper = np.triu(np.random.default_rng(seed).integers(-9, 10, (size, size)), 1)
        net = hc.Network(upper + upper.T, levels=(0, 1), tie=tie)
        graph = state_graph(net)
        assert (np.diff(graph.energies[graph.edges], axis=1) <= 0).all()
        assert max(map(len, state_graph(net, "synchronous").attractors)) <= 2


def test_02_zeros_and_ones_hold_less_in_a_larger_network_too():
    def stable(rng):
        xi = hc.random_patterns(30, 400, rng)
        x = hc.to_binary(xi)
        return store(xi).is_stable(xi).mean(), store(x, levels=(0, 1)).is_stable(x).mean()

    bipolar, binary = mean(stable, repeats=20)
    assert bipolar > 0.9 and binary < 0.6


@pytest.mark.parametrize("load", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("size", [400, 1600])
def test_03_first_errors_follow_the_gaussian_tail(size, load):
    def wrong(rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        return np.mean(store(xi).step(xi[:100]) != xi[:100])

    assert mean(wrong, repeats=6) == pytest.approx(erfc((2 * load) ** -0.5) / 2, rel=0.25)


def test_03_patterns_are_lost_over_a_range_of_loads_and_all_by_a_fifth():
    shares = experiments.recall_rate(1600, [0.12, 0.16, 0.21], cues=10, repeats=12, seed=100).mean
    assert shares[0] > 0.95 and 0.2 < shares[1] < 0.7 and shares[2] < 0.05


@pytest.mark.slow
def test_03_the_curves_of_all_sizes_meet_near_the_critical_load():
    small, large = (
        experiments.recall_rate(size, [0.12, 0.14, 0.16], cues=cues, repeats=60, seed=101).mean
        for size, cues in [(500, 20), (8000, 3)]
    )
    assert large[0] > small[0] and abs(large[1] - small[1]) < 0.1 and large[2] < small[2] - 0.4


@pytest.mark.parametrize("size", [256, 1024])
def test_03_orthogonal_patterns_stay_stable_long_after_their_basins_close(size):
    def trial(load, rng):
        xi = rng.permutation(hadamard(size))[: round(load * size)]
        end = store(xi).recall(hc.corrupt(xi[0], 0.1, rng), seed=rng)
        return store(xi).is_stable(xi[:9]).all(), (end == xi[0]).all()

    assert mean(trial, [0.25, 0.75], repeats=6).tolist() == [[1, 1], [1, 0]]


@pytest.mark.parametrize("size", [2000, 8000])
@pytest.mark.parametrize("count", range(2, 8))
def test_04_odd_mixtures_of_a_few_patterns_are_stable_and_even_ones_are_not(count, size):
    def trial(rng):
        xi = hc.random_patterns(count, size, rng)
        state = np.sign(xi.sum(axis=0) + rng.choice([-0.5, 0.5], size))
        return store(xi).is_stable(state), hc.overlaps(xi, state).mean()

    stable, overlap = mean(trial, repeats=10)
    assert stable >= 0.7 if count % 2 else stable == 0
    assert overlap == pytest.approx(np.abs(all_states(count).sum(axis=1)).mean() / count, abs=0.01)


def test_04_at_a_fixed_load_noise_stops_finding_memories_while_basins_stay_wide():
    found = experiments.census([250, 2000], 0.04, starts=5, repeats=20, seed=100).mean[:, :2].sum(1)
    radius = experiments.basin_radius([250, 2000], 0.04, repeats=8, seed=100).mean
    assert found[0] > 0.5 and found[1] < 0.08 and (radius > 0.39).all()


@pytest.mark.parametrize("size", [1000, pytest.param(4000, marks=pytest.mark.slow)])
def test_04_mixtures_give_way_long_before_memories_and_the_glass_sinks_below_them(size):
    def trial(load, rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        starts = np.array([xi[0], np.sign(xi[:3].sum(axis=0)), rng.choice([-1, 1], size)])
        ends = store(xi).recall(starts, max_sweeps=2000, seed=rng)
        return [*(np.mean(ends * starts, axis=1)[:2] >= 0.9), *store(xi).energy(ends) / size]

    light, heavy = mean(trial, [0.01, 0.1], repeats=12)
    assert light[0] == heavy[0] == 1 and light[1] >= 0.9 and heavy[1] == 0
    assert light[2:4] == pytest.approx([-1 / 2, -3 / 8], abs=0.03) and heavy[4] < heavy[2]


@pytest.mark.parametrize("size", [500, 1000])
def test_04_a_stable_state_must_win_its_vote_by_more_than_the_load(size):
    xi = hc.random_patterns(size // 10 + 1, size, 100)
    margin = (xi * (hc.overlaps(xi, xi) @ xi)).min(axis=1) - len(xi) / size
    stable = store(xi).is_stable(xi)
    assert stable[margin > 1e-9].all() and not stable[margin < -1e-9].any()
    assert ((-len(xi) / size < margin) & (margin < 0)).any() and stable.any()
