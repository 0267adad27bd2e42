import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hopfield_core as hc

# Many of these sets are far too large on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::hopfield_core.InputWarning")
RULES = ("hebb", "centred", "storkey", "projection")
DIGITS, LABELS = hc.data.digits()
store = hc.Network.from_patterns


def hollow(matrix):
    return matrix - np.diag(np.diag(matrix))


def storkey_as_published(xi):
    size = xi.shape[1]
    weights = np.zeros((size, size))
    for x in xi:
        h = np.zeros((size, size))
        for i, j in np.ndindex(size, size):
            h[i, j] = sum(weights[i, k] * x[k] for k in range(size) if k not in (i, j))
        for i, j in itertools.permutations(range(size), 2):
            weights[i, j] += (x[i] * x[j] - x[i] * h[j, i] - h[i, j] * x[j]) / size
    return weights


def share_stable(rule, sets):
    return np.mean([store(xi, rule).is_stable(xi) for xi in sets])


@pytest.mark.parametrize("shape", [(1, 1), (3, 2), (1, 7), (5, 12), (140, 9)])
def test_storkey_matches_the_published_formula(shape):
    xi = hc.random_patterns(*shape, seed=0)
    firsts = xi[[k for k, x in enumerate(xi) if (np.abs(xi[:k] @ x) < len(x)).all()]]
    assert_allclose(store(xi, "storkey").weights, storkey_as_published(firsts), atol=1e-10)


@pytest.mark.parametrize("count", [2, 7, 40, 100])
def test_centred_fields_match_their_definition(count):
    xi, states = DIGITS[:count], hc.random_patterns(20, 64, seed=0)
    mean = xi.mean(axis=0)
    weights = hollow(np.cov(xi.T, bias=True)) * count / 64
    net = store(xi, "centred", thresholds=0.25)
    assert_allclose(net.weights, weights, atol=1e-12)
    fields = (states - mean) @ weights + xi.var(axis=0).mean() * mean - 0.25
    assert_allclose(net.fields(states), fields, atol=1e-10)


@pytest.mark.parametrize("count", [1, 10, 32, 33, 200])
def test_projection_matches_least_squares(count):
    xi = DIGITS[:count]
    projector = np.linalg.lstsq(xi, xi, rcond=1e-10)[0]
    assert_allclose(store(xi, "projection").weights, hollow(projector), atol=1e-9)


@pytest.mark.parametrize(
    ("rule", "count", "share"),
    [("hebb", 60, 0), ("storkey", 60, 1), ("storkey", 150, 0.14), ("projection", 150, 1)],
)
def test_the_share_of_random_patterns_that_are_stable(rule, count, share):
    sets = [hc.random_patterns(count, 200, seed) for seed in range(20)]
    assert share_stable(rule, sets) == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize("ink", [0.1, 0.25, 0.8])
def test_centring_rescues_biased_patterns(ink):
    sets = np.where(np.random.default_rng(0).random((10, 15, 300)) < ink, 1, -1)
    assert share_stable("hebb", sets) == 0
    assert share_stable("centred", sets) > 0.95


@pytest.mark.parametrize("rule", [*RULES, "perceptron"])
@pytest.mark.parametrize("copies", [1, 3])
def test_a_lone_pattern_is_recalled(rule, copies):
    for pattern in (DIGITS[0], np.ones(64), -np.ones(64)):
        net = store([pattern] * copies, rule)
        assert_array_equal(net.run(hc.corrupt(pattern, 0.3, seed=0), seed=0).state, pattern)


def awkward_sets():
    rng = np.random.default_rng(0)
    for size in (4, 8, 64, 900):
        xi = hc.random_patterns(3, size, rng)
        yield np.vstack([xi, xi, -xi[:1]])
        half = np.arange(size) < size // 2
        yield np.vstack([xi[:2], np.where(half, xi[0], xi[1]), np.where(half, xi[1], xi[0])])
        for twins in (1, size // 3):
            yield np.vstack([xi, xi[0] * (1 - 2 * np.eye(twins, size, dtype=int))])
        yield xi[0] * (2 * np.tri(size // 2, size, dtype=int) - 1)
    for count in (59, 60, 61, 500):
        yield hc.random_patterns(count, 60, rng)
    for count in (20, 32, 45, 1797):
        yield DIGITS[:count]
    for _ in range(150):
        yield hc.random_patterns(int(rng.integers(1, 12)), int(rng.integers(1, 12)), rng)


@pytest.mark.parametrize("levels", [(-1, 1), (0, 1)])
def test_projection_holds_repeated_dependent_and_nearly_equal_patterns(levels):
    for xi in awkward_sets():
        patterns = np.where(xi > 0, 1, levels[0])
        net = store(patterns, "projection", levels=levels)
        assert net.is_stable(patterns).all()
        for pattern in patterns[-3:]:
            assert_array_equal(net.run(pattern, seed=0).state, pattern)


def test_repeating_a_pattern_does_not_change_the_projection():
    once, often = DIGITS[:5], DIGITS[[0, 1, 2, 3, 4, 0, 0, 3]]
    assert_allclose(*(store(xi, "projection").weights for xi in (once, often)), atol=1e-12)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("count", [6, 40])
def test_every_symmetric_rule_runs_downhill(rule, count):
    net = store(DIGITS[:count], rule)
    assert_allclose(net.weights, net.weights.T, atol=1e-12)
    assert not net.weights.diagonal().any()
    for cue in hc.random_patterns(5, 64, seed=0):
        run = net.run(cue, seed=0, record="updates")
        assert run.outcome == "fixed_point"
        assert np.diff(run.energies).max() < 1e-9


@pytest.mark.parametrize("rule", [*RULES[1:], "perceptron"])
def test_binary_neurons_move_as_bipolar_ones_do(rule):
    xi, states = DIGITS[:7], hc.random_patterns(50, 64, seed=0)
    binary = store(hc.to_binary(xi), rule, levels=(0, 1))
    assert_allclose(
        2 * binary.fields(hc.to_binary(states)), store(xi, rule).fields(states), atol=1e-12
    )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("levels", [(-1, 1), (0, 1)])
def test_adding_patterns_equals_storing_them_at_once(rule, levels):
    patterns = np.where(DIGITS[:80] > 0, 1, levels[0])
    options = {"thresholds": np.linspace(0, 0.1, 64), "levels": levels, "tie": "off"}
    first = store(patterns[:3], rule, **options)
    before = first.weights.copy()
    grown = first.with_patterns(patterns[3]).with_patterns(patterns[4:50])
    grown = pickle.loads(pickle.dumps(grown)).with_patterns(patterns[50:].astype(float))
    whole = store(patterns, rule, **options)
    assert_array_equal(grown.weights, whole.weights)
    assert_array_equal(grown.thresholds, whole.thresholds)
    assert (grown.levels, grown.tie) == (levels, "off")
    assert_array_equal(first.weights, before)


@pytest.mark.parametrize("rule", [*RULES, "perceptron"])
@pytest.mark.parametrize("order", "CF")
def test_a_network_keeps_its_own_copy_of_the_patterns(rule, order):
    mine = np.array(DIGITS[:4], dtype=np.int8, order=order)
    net = store(mine, rule)
    mine[:] = 1
    assert_array_equal(net.with_patterns(DIGITS[4]).weights, store(DIGITS[:5], rule).weights)


def test_a_hebb_network_holds_its_patterns_only_once():
    xi = hc.random_patterns(1000, 10_000, seed=0, dtype=np.int8)
    store(xi[:2])
    tracemalloc.start()
    net = store(xi)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 1.5 * len(xi) * net.size


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: store(DIGITS[:2], "centered"), "Did you mean 'centred'"),
        (lambda: store(np.ones(10**5), "storkey"), "limit"),
        (lambda: store(hc.statespace.all_states(16), "storkey"), "fewer patterns"),
        (lambda: hc.Network(np.eye(2)).with_patterns([1, 1]), "no rule"),
        (lambda: store([[1, 1]], coupling=[[2]]).with_patterns([1, 1]), "no rule"),
        (lambda: store(DIGITS[:2]).with_patterns(DIGITS[2].reshape(8, 8)), "ravel"),
        (lambda: store(DIGITS[:2]).with_patterns(hc.to_binary(DIGITS[2])), "to_bipolar"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_digits_are_the_published_set():
    published_counts = [178, 182, 177, 183, 181, 182, 181, 179, 174, 180]
    assert np.bincount(LABELS).tolist() == published_counts
    assert LABELS[:10].tolist() == list(range(10))
    grey, _ = hc.data.digits(grey=True)
    assert grey.shape == (1797, 64)
    assert_array_equal(np.unique(grey), np.linspace(-1, 1, 17))
    assert_array_equal(DIGITS > 0, grey >= 0)


def test_storkeys_rule_learns_a_repeated_or_reversed_pattern_once():
    xi = hc.random_patterns(8, 100, seed=0)
    repeated = hc.Network.from_patterns([*xi[:4], xi[0], *xi[4:], -xi[1]], "storkey")
    assert np.array_equal(repeated.weights, hc.Network.from_patterns(xi, "storkey").weights)
    assert repeated.with_patterns(xi[2]).is_stable(xi).all()
