"""The perceptron rule, against plain NumPy and linear programming."""

import pickle
import re
from contextvars import copy_context
from threading import Event

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_core import _perceptron
from hopfield_core._stopping import STOP_EVENTS, Stopped

pytestmark = pytest.mark.filterwarnings("ignore::hopfield_core.InputWarning")
DIGITS = hc.data.digits()[0]


def store(xi, **options):
    return hc.Network.from_patterns(xi, "perceptron", **options)


def by_hand(xi, diagonal):
    size = xi.shape[1]
    weights = np.zeros((size, size), int)
    while (xi * (xi @ weights.T) < 4 * size).any():
        for x in xi:
            weights += np.outer(x * (x * (weights @ x) < 4 * size), x)
            if not diagonal:
                np.fill_diagonal(weights, 0)
    return weights / (4 * size)


def can_learn(xi, i):
    aligned = np.delete(xi, i, axis=1) * xi[:, [i]]
    free = np.zeros(aligned.shape[1])
    return linprog(free, -aligned, -np.ones(len(xi)), bounds=(None, None)).status == 0


@pytest.mark.parametrize("diagonal", [False, True])
@pytest.mark.parametrize("xi", [hc.random_patterns(40, 40, 0), DIGITS[[0, 1, 2, 0, 3]], DIGITS[:1]])
def test_it_is_the_rule_as_stated_however_the_work_is_divided(xi, diagonal, monkeypatch):
    expected = by_hand(xi, diagonal)
    assert_array_equal(store(xi, self_connections=diagonal).weights, expected)
    monkeypatch.setattr(_perceptron, "_KERNEL_WORK", 500)
    assert_array_equal(store(xi, self_connections=diagonal).weights, expected)


@pytest.mark.parametrize("patience", [1, 2000])
def test_it_stores_what_can_be_stored_and_blames_a_neuron_that_cannot_learn(patience, monkeypatch):
    monkeypatch.setattr(_perceptron, "_MAX_CORRECTIONS", patience)
    rng, stored = np.random.default_rng(patience), 0
    for size in rng.integers(2, 26, 120):
        xi = hc.random_patterns(rng.integers(1, 2 * size), size, rng)
        try:
            net = store(xi)
        except ValueError as error:
            assert "cannot be stored" in str(error)
            assert not can_learn(xi, int(re.search(r"neuron (\d+)", str(error))[1]))
        else:
            stored += 1
            assert (xi * net.fields(xi)).min() > 1 - 1e-9 and not net.weights.diagonal().any()
    assert 30 < stored < 90


@pytest.mark.parametrize(
    ("xi", "cause"),
    [
        (hc.random_patterns(250, 100, 0), "too many"),
        (hc.random_patterns(185, 100, 0), "unluckiest"),
        (DIGITS[:100], "pattern 6 and pattern 88 differ only in neuron 36"),
        (DIGITS[[6, 88]] * [[1], [-1]], "pattern 0 and the negative of pattern 1"),
        ([[1]], "no inputs"),
    ],
)
def test_the_error_names_the_cause(xi, cause):
    with pytest.raises(ValueError, match=f"cannot be stored.*{cause}"):
        store(xi)
    assert store(xi, self_connections=True).is_stable(xi).all()


@pytest.mark.parametrize("shape", [(16_000, 100), (1500, 600), (90, 30), (40, 3)])
def test_far_too_many_are_proved_impossible_without_any_learning(shape, monkeypatch):
    monkeypatch.delattr(_perceptron, "correct")
    with pytest.raises(ValueError, match=r"cannot be stored.*neuron 0.*too many"):
        store(hc.random_patterns(*shape, 0))


def test_many_patterns_are_not_refused_for_their_number_alone():
    xi = hc.random_patterns(300, 20, 0)
    for easy in (np.hstack([xi, xi]), np.tile(xi[:10], (30, 1))):
        assert store(easy).is_stable(easy).all()


def test_the_quick_proof_agrees_with_linear_programming():
    rng, refused = np.random.default_rng(0), 0
    for size in rng.integers(2, 40, 200):
        xi = hc.random_patterns(2 * size + 1, size, rng)
        try:
            _perceptron._refuse_too_many(xi)
        except ValueError:
            refused += 1
            assert not can_learn(xi, 0)
    assert refused > 80


def test_an_exclusive_or_is_too_alike_and_the_advice_works():
    a, b = np.repeat([[1, 1, -1, -1], [1, -1, 1, -1]], 20, axis=0).reshape(2, 20, 4)
    xi = np.vstack([a[0] * b[0], a, b, np.ones((20, 4))]).T
    with pytest.raises(ValueError, match=r'neuron 0.*too alike.*rule="projection"'):
        store(xi)
    assert hc.Network.from_patterns(xi, "projection").is_stable(xi).all()


def stuck(*_):
    raise RuntimeError("Maximum number of iterations reached.")


@pytest.mark.parametrize(
    ("name", "value"),
    [("_SOLVER_WORK", 0), ("nnls", stuck), ("nnls", lambda a, _: (np.eye(a.shape[1])[0], 0))],
)
def test_giving_up_is_not_called_impossible(name, value, monkeypatch):
    monkeypatch.setattr(_perceptron, "_MAX_CORRECTIONS", 1)
    monkeypatch.setattr(
        "scipy.optimize.nnls" if name == "nnls" else f"{_perceptron.__name__}.{name}", value
    )
    with pytest.raises(ValueError, match=r"gave up.*50 corrections.*may still exist") as error:
        store(hc.random_patterns(60, 50, 0))
    assert "cannot be stored" not in str(error.value)


def test_giving_up_does_not_call_random_patterns_too_alike(monkeypatch):
    monkeypatch.setattr(_perceptron, "_MAX_CORRECTIONS", 1)
    monkeypatch.setattr(_perceptron, "_SOLVER_WORK", 0)
    with pytest.raises(ValueError, match=r"gave up.*but slowly if they are nearly that many"):
        store(hc.random_patterns(280, 200, 0))


def test_it_can_be_stopped_within_one_neuron(monkeypatch):
    calls, correct, stop = [], _perceptron.correct, Event()

    def counted(*arguments):
        calls.append(arguments)
        stop.set()
        return correct(*arguments)

    monkeypatch.setattr(_perceptron, "correct", counted)
    context = copy_context()
    context.run(STOP_EVENTS.set, (stop,))
    with pytest.raises(Stopped):
        context.run(store, hc.random_patterns(590, 300, 0))
    assert len(calls) == 1


@pytest.mark.parametrize("shape", [(1, 20_000), (20_000, 30)])
def test_what_would_not_fit_is_refused(shape):
    with pytest.raises(ValueError, match="limit"):
        store(np.ones(shape, np.int8))


@pytest.mark.parametrize("levels", [(-1, 1), (0, 1)])
def test_it_grows_pickles_and_takes_thresholds_at_either_levels(levels):
    xi = hc.random_patterns(70, 60, 0, dtype=np.int8)
    patterns = np.where(xi > 0, 1, levels[0])
    options = {"levels": levels, "thresholds": np.linspace(-0.45, 0.45, 60)}
    first = pickle.loads(pickle.dumps(store(patterns[:9], **options)))
    grown, whole = first.with_patterns(patterns[9:]), store(patterns, **options)
    assert_array_equal(grown.weights, store(xi).weights)
    assert_allclose(grown.thresholds, whole.thresholds)
    assert grown.is_stable(patterns).all()
    with pytest.raises(ValueError, match="too many"):
        grown.with_patterns(np.where(hc.random_patterns(90, 60, 1) > 0, 1, levels[0]))


def test_experiments_take_it_and_pass_on_its_refusal():
    options = {"rule": "perceptron", "repeats": 3, "seed": 0}
    assert_array_equal(hc.experiments.recall_overlap(80, [0.5, 1.3], **options).mean, 1)
    wide, narrow = hc.experiments.basin_radius(80, [0.2, 0.8], **options).mean
    assert wide > 0.2 > narrow
    assert hc.experiments.census(80, 1.0, **options).mean[-1] > 0.9
    with pytest.raises(ValueError, match="too many"):
        hc.experiments.recall_rate(80, 2.5, **options)


@pytest.mark.parametrize(
    ("xi", "damage", "sweeps", "said"),
    [
        (DIGITS[:10], 0, 1000, "10 of 10"),
        (DIGITS[:10], 0.3, 1000, "Too much damage"),
        (hc.random_patterns(80, 64, 0), 0.1, 1000, "Too many patterns.*Try fewer"),
        (hc.random_patterns(80, 64, 0), 0.3, 1, "may never settle"),
    ],
)
def test_diagnose_does_not_blame_it_for_the_hebb_rules_crosstalk(xi, damage, sweeps, said):
    cues = np.array([hc.corrupt(row, damage, seed) for seed, row in enumerate(xi)])
    ends = store(xi).recall(cues, max_sweeps=sweeps, seed=0)
    text = cr.diagnose(xi, "perceptron", cues, ends, list(map(str, range(len(xi)))))
    assert re.search(said, text) and "votes" not in text and "Unstable" not in text
