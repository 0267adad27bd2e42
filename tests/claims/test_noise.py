"""What lessons 05 and 06 conclude, on seeds that they do not use, and at other sizes."""

import numpy as np
import pytest
from scipy.special import entr, softmax
from scipy.stats import kurtosis

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_core import experiments, theory
from hopfield_core.statespace import all_states

store = hc.Network.from_patterns


def mean(trial, *settings, repeats):
    return experiments.measure(trial, *settings, repeats=repeats, seed=1234).mean


@pytest.mark.parametrize("size", [4, 7])
@pytest.mark.parametrize("temperature", [1, 2])
def test_05_boltzmanns_law_needs_one_update_at_a_time(size, temperature):
    upper = np.triu(np.random.default_rng(100).normal(scale=0.6, size=(size, size)), 1)
    net, states = hc.Network(upper + upper.T), all_states(size)
    law = softmax(-net.energy(states) / temperature)

    def misplaced(update):
        history = net.run(states[0], update, temperature, 100_000, 101, record="sweeps").states
        rows = (history > 0) @ 2 ** np.arange(size)[::-1]
        return np.abs(np.bincount(rows, minlength=len(law)) / len(rows) - law).sum() / 2

    assert misplaced("shuffled") < 0.03 and misplaced("synchronous") > 0.08


@pytest.mark.parametrize("size", [160, 640])
@pytest.mark.parametrize("temperature", [0.5, 0.8, 1, 1.5])
def test_05_the_free_energy_gives_the_spread_of_the_overlap(size, temperature):
    m = np.linspace(0, 1, 2001)
    free = -(m**2) / 2 - temperature * (entr((1 - m) / 2) + entr((1 + m) / 2))
    law = softmax(-size * free / temperature)
    (xi,) = hc.random_patterns(1, size, seed=100)
    run = store(xi).run(xi, "shuffled", temperature, 6000, 101, record="sweeps")
    seen = np.abs(run.overlaps(xi)[50:])
    assert m[free.argmin()] == pytest.approx(theory.retrieval_overlap(0, temperature), abs=1e-3)
    assert seen.mean() == pytest.approx(law @ m, abs=0.03)
    assert seen.std() == pytest.approx(np.sqrt(law @ m**2 - (law @ m) ** 2), rel=0.2)


@pytest.mark.parametrize("side", [64, 128])
def test_05_the_pictures_part_within_their_own_window_and_blend_again_above_it(side):
    files = hc.data.picture_files()
    xi = np.array(
        [cr.read_picture(files[n], (side, side)).ravel() for n in ("astronaut", "cat", "coffee")]
    )

    def lead(temperature):
        ends = store(xi).recall([np.sign(xi.sum(axis=0))] * 3, "shuffled", temperature, 40, 100)
        ranked = np.sort(hc.overlaps(xi, ends))
        return np.mean(ranked[:, -1] - ranked[:, -2])

    assert lead(0.05) < 0.2 and lead(0.3) > 0.8 and lead(0.7) > 0.5 and lead(0.9) < 0.35


def search(count, size, sweeps, tries, rng):
    xi = hc.random_patterns(count, size, rng)
    net, schedule = store(xi), np.r_[np.linspace(1, 0, sweeps, endpoint=False), 0]
    ends = net.recall(hc.random_patterns(tries, size, rng), "shuffled", schedule, 1000, rng)
    return np.abs(hc.overlaps(xi, ends[np.argmin(net.energy(ends))])).max() >= 0.9


@pytest.mark.parametrize("size", [1000, pytest.param(8000, marks=pytest.mark.slow)])
def test_05_with_ten_patterns_cooling_beats_one_quench_but_not_ten(size):
    quench, many = mean(search, 10, size, 0, [1, 10], repeats=40)
    assert quench < 0.9 <= min(many, mean(search, 10, size, 100, 1, repeats=40))


def test_05_at_a_fixed_load_cooling_fails_as_the_network_grows():
    assert mean(search, 10, 500, 100, 1, repeats=20) >= 0.85
    assert mean(search, 120, 6000, 100, 1, repeats=10) <= 0.2


@pytest.mark.parametrize("size", [1000, pytest.param(4000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("load", "temperature"), [(0.03, 0.4), (0.1, 0.8), (0.2, 0.3), (0.05, 1.6)]
)
def test_06_two_numbers_tell_the_phase(size, load, temperature):
    def trial(rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        states = store(xi).run(xi[0], "shuffled", temperature, 300, rng, record="sweeps").states
        first, second = states[100:200].mean(axis=0), states[200:].mean(axis=0)
        return first @ xi[0] / size, first @ second / size

    m, q = mean(trial, repeats=4)
    seen = "retrieval" if m > 0.7 else "spin glass" if q > 0.1 else "paramagnet"
    assert seen == theory.phase(load, temperature)
    assert q == pytest.approx(theory.replica_solution(load, temperature).q, abs=0.08)


@pytest.mark.parametrize("size", [2000, pytest.param(8000, marks=pytest.mark.slow)])
def test_06_each_step_of_the_cavity_method(size):
    load, temperature = 0.2, 0.4
    glass = theory.replica_solution(load, temperature)

    def less_reaction(h, s, q):
        gain = (1 - q) / temperature
        return h - load * gain / (1 - gain) * s

    def trial(rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        run = store(xi).run(np.ones(size), "shuffled", temperature, 1000, rng, record="sweeps")
        s = run.states[500:].mean(axis=0)
        h = xi.T @ (xi @ s) / size - load * s
        cavity, own = less_reaction(h, s, glass.q), less_reaction(h, s, np.mean(s**2))

        def miss(field):
            return np.std(s - np.tanh(field / temperature))

        best = min(np.linspace(0, 1.5, 16), key=lambda share: miss(h + share * (cavity - h)))
        echo = np.mean((xi @ s) ** 2) / size
        return echo, cavity.std(), kurtosis(h), kurtosis(cavity), best, miss(h), miss(own)

    echo, width, flat, round_, best, naive, mended = mean(trial, repeats=3)
    assert best == pytest.approx(0.6, abs=0.15)
    assert echo == pytest.approx(glass.sigma**2 / load, rel=0.06)
    assert width == pytest.approx(glass.sigma, rel=0.04)
    assert flat < -0.45 and abs(round_) < 0.25 and mended < 0.6 * naive
