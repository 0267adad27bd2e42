"""Every way of saving time or memory gives exactly what the plain way gives."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.sparse import csr_array

import hopfield_core as hc
from hopfield_core import _couplings, _simulation, experiments, textbook
from hopfield_core.experiments import _networks
from hopfield_core.kernels import dynamics

SCHEMES = ["shuffled", "random", "ordered", "synchronous"]
GENERATORS = [np.random.PCG64, np.random.MT19937, np.random.Philox, np.random.SFC64]


@pytest.fixture
def packing(monkeypatch):
    """Call it with True or False to choose the form of every Hebbian network, however small."""

    def choose(packed):
        for module in (_couplings, _networks):
            monkeypatch.setattr(module, "is_worth_packing", lambda count, size: packed)

    return choose


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("count", [1, 16, 17, 64, 127, 128, 129])
def test_runs_and_their_random_numbers_are_the_textbooks(packing, packed, count):
    packing(packed)
    xi = hc.random_patterns(count, 301, seed=count)
    net, weights = hc.Network.from_patterns(xi), textbook.hebb(xi)
    for seed, kind in enumerate(GENERATORS):
        cue = hc.corrupt(xi[0], 0.12 * seed, seed)
        ours, theirs = (np.random.Generator(kind(seed)) for _ in range(2))
        assert_array_equal(net.run(cue, seed=ours).state, textbook.recall(weights, cue, theirs))
        assert ours.random() == theirs.random()


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize("low", [-1, 0])
def test_bits_and_bytes_make_the_same_network(packing, update, low):
    for seed, (diagonal, temperature) in enumerate(itertools.product([False, True], [0, 0.7])):
        xi = np.where(hc.random_patterns(131 + seed, 90, seed) > 0, 1, low)
        options = {"levels": (low, 1), "self_connections": diagonal, "thresholds": seed / 90}
        found = []
        for packed in (False, True):
            packing(packed)
            net = hc.Network.from_patterns(xi[:-2], **options).with_patterns(xi[-2:])
            net = pickle.loads(pickle.dumps(net))
            assert isinstance(net._couplings, _couplings.Packed) == packed
            run = net.run(xi[0], update, temperature, 5, seed, clamp=[3], record="updates")
            ends = net.recall(xi[:4], update, temperature, 5, seed)
            found.append([net.weights, net.fields(xi), net.energy(xi[1]), run.states, ends])
        for one, other in zip(*found, strict=True):
            assert_array_equal(one, other)


def test_a_large_network_takes_a_bit_for_each_entry_and_its_sums_are_exact():
    xi = hc.random_patterns(890, 40_000, seed=0, dtype=np.int8)
    xi[100:] = xi[0]  # overlaps far beyond 16 bits
    net, cue = hc.Network.from_patterns(xi), hc.corrupt(xi[0], 0.01, seed=1)
    assert len(pickle.dumps(net)) < xi.size / 8 + 40 * net.size
    run = net.run(cue, "ordered", max_sweeps=1, clamp=np.arange(1, net.size), record="updates")
    assert run.fields[0] == (xi[:, 0] @ (xi @ cue) - len(xi) * cue[0]) / net.size


@pytest.mark.parametrize("name", ["recall_overlap", "recall_rate", "basin_radius", "census"])
def test_patterns_drawn_in_strips_give_the_same_experiments(packing, name):
    options = {"cues": 140, "threshold": 0.5} if name == "recall_rate" else {}
    found = []
    for packed in (False, True):
        packing(packed)
        experiment = getattr(experiments, name)
        found.append(experiment([203, 1001], [0.13, 0.7], repeats=2, seed=0, **options).samples)
    assert_array_equal(*found)


@pytest.mark.parametrize("update", ["shuffled", "random", "ordered"])
@pytest.mark.parametrize("low", [-1, 0])
def test_skipping_safe_neurons_changes_nothing(update, low):
    """A run that records each update skips none. With few patterns, many fields are on the edge."""
    for seed, tie in itertools.product(range(40), ["on", "off", "keep"]):
        rng = np.random.default_rng(seed)
        count, size = rng.integers(1, 5), rng.integers(5, 30)
        xi, cue = np.split(rng.choice([low, 1], (count + 1, size)), [count])
        net = hc.Network.from_patterns(
            xi,
            coupling=rng.integers(-2, 3, (count, count)) if seed % 3 == 0 else None,
            thresholds=rng.integers(-3, 4, size) / size * (seed % 2),
            levels=(low, 1),
            tie=tie,
            self_connections=seed % 5 == 0,
        )
        quick, full = (net.run(cue[0], update, 0, 9, seed, record=r) for r in (None, "updates"))
        assert_array_equal(quick.state, full.state)
        assert (quick.sweeps, quick.outcome) == (full.sweeps, full.outcome)


@pytest.mark.parametrize("at_once", [1, 3 * 60, 2**18])
@pytest.mark.parametrize("max_sweeps", [0, 1, 3, 50])
@pytest.mark.parametrize("dense", [False, True])
def test_recall_is_one_run_after_another(monkeypatch, at_once, max_sweeps, dense):
    monkeypatch.setattr(_simulation, "_UPDATES_AT_ONCE", at_once)
    net = hc.Network.from_patterns(hc.random_patterns(12, 60, seed=0))
    net = hc.Network(net.weights) if dense else net
    cues = np.asfortranarray(hc.random_patterns(25, 60, seed=1, dtype=np.int8))
    kept, settings = cues.copy(), {"max_sweeps": max_sweeps, "clamp": [7]}
    ours, theirs = np.random.default_rng(2), np.random.default_rng(2)
    ends = net.recall(cues, seed=ours, **settings)
    assert_array_equal(ends, [net.run(cue, seed=theirs, **settings).state for cue in cues])
    assert ours.random() == theirs.random()
    assert_array_equal(cues, kept)


def test_recall_counts_the_runs_that_never_rest():
    chasing = np.array([[0, 1, 0], [-1, 0, 9], [0, 0, 1]])  # the third neuron can hold the others
    net = hc.Network(chasing, thresholds=[0, -9, 0])
    with pytest.warns(hc.InputWarning, match="2 of the runs"):
        net.recall([[1, 1, 1], [1, 1, -1], [1, 1, 1], [-1, 1, -1], [1, 1, 1]], seed=0)


def test_default_workers_leave_room_for_their_networks(monkeypatch):
    monkeypatch.setattr(_networks, "cores", lambda: 16)
    monkeypatch.setattr(_networks, "measure", lambda *_, workers, **__: workers)
    assert experiments.recall_overlap([100, 200_000], 0.138) == 2
    assert experiments.basin_radius(245_000, [0.1, 0.138]) == 1
    assert experiments.recall_rate(32_000, 0.15) is None
    assert experiments.census(32_000, 0.15) == 8  # it needs every pattern as bytes too
    assert experiments.recall_rate(200_000, 0.138, workers=5) == 5


@pytest.mark.parametrize(
    "call",
    [
        lambda: experiments.recall_overlap(260_000, 0.138),
        lambda: experiments.recall_rate(200_000, 0.138, cues=20_000),
        lambda: experiments.census(200_000, 0.138),
        lambda: experiments.basin_radius(200_000, 0.138, rule="projection"),
    ],
)
def test_what_bits_cannot_hold_is_refused_at_once(call):
    with pytest.raises(ValueError, match="too many"):
        call()


def test_a_rough_logarithm_decides_as_glaubers_rule_does():
    """Fields near the edge, with chances from the whole range and from both of its ends."""
    rng = np.random.default_rng(0)
    tiny = 2.0 ** -rng.uniform(1, 40, 2000)
    for chance in [*rng.random(6000), *tiny, *(1 - tiny), 0.5, 0.25]:
        temperature, gap = 10 ** rng.uniform(-3, 3), rng.choice([-1, 1]) * rng.uniform(1e-3, 0.08)
        field = temperature / 2 * (np.log(chance / (1 - chance)) + gap)
        for is_on in (False, True):
            assert dynamics.should_flip(field, is_on, 0, temperature, chance) == (
                is_on == (gap < 0)
            )
    assert dynamics.should_flip(-1.0, False, 0, 1e-9, 0.0) == dynamics.turns_on(
        -1.0, 0, 0, 1e-9, 0.0
    )


def forms(size, low, rng):
    xi = rng.choice([low, 1], (130, size))
    options = {"levels": (low, 1), "thresholds": rng.normal(0, 0.1, size)}
    lopsided = rng.normal(size=(size, size))
    even = lopsided + lopsided.T - 2 * np.diag(lopsided.diagonal())
    nearly = even + 1e-6 * np.eye(size, k=1)
    for weights in (even, nearly, lopsided, even + np.eye(size), csr_array(even * (even > 1))):
        yield hc.Network(weights, **options)
    for diagonal in (False, True):
        for coupling in (None, np.diag(rng.random(130)), rng.normal(size=(130, 130))):
            yield hc.Network.from_patterns(
                xi, coupling=coupling, self_connections=diagonal, **options
            )


@pytest.mark.filterwarnings("ignore:patterns was taken as")
@pytest.mark.parametrize("record", ["sweeps", "updates"])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("size", "low"), [(12, -1), (260, -1), (260, 0)])
def test_a_runs_energies_are_those_of_its_states(packing, record, packed, size, low):
    packing(packed)
    rng = np.random.default_rng(size)
    for net in forms(size, low, rng):
        run = net.run(rng.choice([low, 1], size), "random", [1, 0.3, 0], seed=rng, record=record)
        s = run.states
        plain = s @ net.thresholds - np.sum(s * (net.weights @ s.T).T, axis=1) / 2
        np.testing.assert_allclose(run.energies, plain, rtol=0, atol=1e-9)


def test_energies_are_right_when_a_sweep_changes_an_overlap_by_more_than_16_bits():
    xi = hc.random_patterns(2, 30_000, seed=0)
    net = hc.Network.from_patterns(xi, thresholds=9.0 * xi[0])
    run = net.run(xi[0], record="sweeps", seed=0)
    assert_array_equal(run.state, -xi[0])
    np.testing.assert_allclose(run.energies, net.energy(run.states), rtol=1e-12)


@pytest.mark.filterwarnings("ignore:patterns was taken as")
@pytest.mark.parametrize("diagonal", [False, True])
def test_many_states_of_an_overfull_network_get_the_very_numbers_that_each_gets_alone(diagonal):
    net = hc.Network.from_patterns(hc.random_patterns(90, 7, seed=0), self_connections=diagonal)
    states = hc.statespace.all_states(7)
    assert_array_equal(net.fields(states), [net.fields(state) for state in states])
    assert_array_equal(net.energy(states), [net.energy(state) for state in states])


def test_a_runs_energies_come_from_its_record_whatever_is_done_to_its_last_state():
    xi = hc.random_patterns(3, 40, seed=0)
    net = hc.Network.from_patterns(xi)
    run = net.run(hc.corrupt(xi[0], 0.3, seed=0), seed=0, record="updates")
    run.state[:20] *= -1
    np.testing.assert_allclose(run.energies, net.energy(run.states))
