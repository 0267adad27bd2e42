"""Sequence networks against full matrices and whole histories, closed forms and known values."""

import numpy as np
import pytest

import hopfield_core as hc
from hopfield_core.sequences import Melody, Note, Replay, _models, delayed, fatigued, plain

UPDATES = ["shuffled", "random", "ordered", "synchronous"]
KERNELS = ["step", "delta", "exponential"]
ODE = "E4 E4 F4 G4 G4 F4 E4 D4 C4 C4 D4 E4 E4 D4 D4"


def batches(update, size, rng):
    """The neurons that move together, for each tick of one sweep."""
    chances = rng.random(size)
    if update == "synchronous":
        return [list(range(size))]
    if update == "random":
        return [[int(chance * size)] for chance in chances]
    order = list(range(size))
    if update == "shuffled":
        for k, chance in enumerate(chances):
            other = int(chance * (k + 1))
            order[k], order[other] = order[other], k
    return [[i] for i in order]


def reference(xi, cue, strength, update, sweeps, seed, kernel="step", delay=0, g=0, c=2):
    """The state after every tick, from the definitions."""
    size, rng = xi.shape[1], np.random.default_rng(seed)
    hebb, forward = (a.T @ xi / size * (1 - np.eye(size)) for a in (xi, np.roll(xi, -1, axis=0)))
    tau = delay * (1 if update == "synchronous" else size)
    history, tiredness = [cue], np.zeros(size)
    for _ in range(sweeps):
        for batch in batches(update, size, rng):
            age, lag = np.arange(len(history))[::-1], round(tau)
            if kernel == "exponential" and tau:
                weights = np.exp(-age / tau) - np.exp(-(age + 1) / tau)
            else:
                weights = (age < lag) / lag if kernel == "step" and lag else age == lag
            h = hebb @ history[-1] + strength * forward @ (weights @ np.array(history))
            h -= g * (c - 1) / c * tiredness
            history.append(history[-1].copy())
            history[-1][batch] = np.where(h.round(10) >= 0, 1, -1)[batch]
        tiredness = tiredness / c + history[-1]
    return np.array(history)


def follow_rate(model, count, sets, size=400, **settings):
    runs = (
        model(hc.random_patterns(count, size, seed=k), sweeps=100, seed=k, **settings)
        for k in range(sets)
    )
    return np.mean([run.fidelity() >= 0.9 for run in runs])


@pytest.mark.parametrize("update", UPDATES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_delayed_agrees_with_the_definition_at_every_update(kernel, update):
    for seed, delay in enumerate([0, 0.05, 0.7, 1, 2.3, 4, 30]):
        xi = hc.random_patterns([3, 4, 18][seed % 3], 20 + seed, seed=seed)
        cue = hc.corrupt(xi[0], 0.2, seed)
        settings = {"strength": 2, "delay": delay, "kernel": kernel, "update": update, "seed": seed}
        run = delayed(xi, sweeps=12, every=1e-6, cue=cue, **settings)
        expected = reference(xi, cue, sweeps=12, **settings)
        assert np.array_equal(run.states, expected)
        assert np.allclose(run.overlaps, expected @ xi.T / xi.shape[1])


@pytest.mark.parametrize("update", UPDATES)
@pytest.mark.parametrize(("g", "c"), [(0.7, 1.1), (1.5, 1.5), (-0.3, 2)])
def test_fatigued_agrees_with_the_definition_at_every_update(g, c, update):
    xi = hc.random_patterns(3, 30, seed=1)
    run = fatigued(xi, fatigue=g, recovery=c, sweeps=20, every=1e-6, update=update, seed=2)
    assert np.array_equal(run.states, reference(xi, xi[0], 0.7, update, 20, 2, g=g, c=c))


@pytest.mark.parametrize("update", ["ordered", "synchronous"])
@pytest.mark.parametrize("strength", [0, 1, 1.5, -2])
def test_plain_is_the_network_with_the_same_coupling_ties_included(strength, update):
    for seed in range(10):
        xi, cue = hc.random_patterns(4, 15, seed), hc.random_patterns(1, 15, seed + 99)[0]
        coupling = np.eye(4) + strength * np.roll(np.eye(4), 1, axis=0)
        run = hc.Network.from_patterns(xi, coupling=coupling).run(cue, update, record="sweeps")
        replay = plain(xi, strength=strength, sweeps=run.sweeps, update=update, cue=cue)
        assert np.array_equal(replay.states, run.states)


@pytest.mark.parametrize("model", [plain, delayed, fatigued])
def test_a_run_depends_on_neither_its_record_nor_its_division_into_calls(model, monkeypatch):
    xi = hc.random_patterns(3, 100, seed=1)
    kept = xi.copy()
    fine = model(xi, sweeps=30.25, every=0.25, seed=3)
    monkeypatch.setattr(_models, "_ADDITIONS_AT_ONCE", 1)
    coarse = model(xi, sweeps=30.25, every=2, seed=3)
    assert coarse.times.tolist() == [*range(0, 31, 2), 30.25]
    assert np.array_equal(coarse.states, fine.states[np.isin(fine.times, coarse.times)])
    assert np.array_equal(xi, kept)


def test_the_smallest_runs():
    run = delayed([[1, -1], [1, 1]], sweeps=0)
    assert (run.overlaps.tolist(), run.fidelity()) == ([[1, 0]], 0)
    assert fatigued([1], sweeps=3).overlaps.shape == (4, 1)
    assert plain([[1, 1]], sweeps=2.4, update="synchronous").times.tolist() == [0, 1, 2]


def test_asynchronous_updates_follow_the_four_class_solution_into_the_mixture():
    run = plain(
        hc.random_patterns(3, 200_000, seed=0), sweeps=4, every=0.1, update="random", seed=0
    )
    unvisited = np.exp(-run.times)
    first = np.maximum(unvisited, 0.5)
    expected = np.transpose([first, 1 - first, np.maximum(0.5 - unvisited, 0)])
    assert np.abs(run.overlaps - expected).max() < 0.02


def test_three_patterns_of_900_neurons_cycle_only_synchronously():
    for seed in range(10):
        xi = hc.random_patterns(3, 900, seed=seed)
        run = plain(xi, sweeps=20, update="random", seed=seed)
        assert run.overlaps[-1] == pytest.approx([0.5] * 3, abs=0.1)
        assert run.fidelity() == 0
        together = plain(xi, sweeps=20, update="synchronous")
        assert np.array_equal(together.states, xi[np.arange(21) % 3])


@pytest.mark.parametrize("update", ["synchronous", "random"])
@pytest.mark.parametrize(
    ("kernel", "stay"),  # the large-N stays at λ = 1.5, in units of the delay
    [("step", (1 + 1 / 1.5) / 2), ("delta", 1)],
)
def test_the_stay_on_each_pattern(kernel, stay, update):
    for seed in range(5):
        xi = hc.random_patterns(4, 400, seed=seed)
        run = delayed(xi, strength=1.5, delay=16, kernel=kernel, update=update, seed=seed)
        assert run.fidelity() == 1
        assert -0.5 < np.diff(run.visits().times)[1:].mean() - 16 * stay < 2


@pytest.mark.parametrize(("delay", "rate"), [(0.04, 0), (1, 0), (4, 1), (8, 1), (16, 1)])
def test_an_asynchronous_delay_must_last_a_few_sweeps(delay, rate):
    assert follow_rate(delayed, 4, 20, delay=delay, update="random") == pytest.approx(rate, abs=0.1)


def test_fatigue_first_moves_the_network_when_the_threshold_passes_the_margin():
    orthogonal = np.repeat([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]], 1000, axis=0).T
    run = fatigued(orthogonal, strength=0.6, fatigue=0.5, recovery=1.1, update="synchronous")
    wait = np.ceil(-np.log(1 - 0.4 / 0.5) / np.log(1.1))
    assert np.argmax(run.overlaps[:, 0] < 1) == wait + 1


def test_herrons_fatigue_is_pinned_as_printed_and_does_not_cycle_when_corrected():
    xi = hc.random_patterns(3, 400, seed=0)
    assert (fatigued(xi, fatigue=-1.5, recovery=1.5, seed=0).states == xi[0]).all()
    for strength in np.linspace(0, 1.5, 6):
        settings = {"strength": strength, "fatigue": 1.5, "recovery": 1.5, "update": "random"}
        assert follow_rate(fatigued, 3, 10, **settings) == 0


@pytest.mark.parametrize("update", ["synchronous", "random"])
def test_gentle_fatigue_cycles_for_some_sets_and_for_most_in_a_large_network(update):
    assert 0.1 < follow_rate(fatigued, 3, 100, update=update) < 0.5
    assert follow_rate(fatigued, 3, 20, size=4000, update=update) > 0.6


@pytest.mark.parametrize(
    ("script", "fidelity"),  # a digit is a pattern, "r" the reverse of pattern 0, "." a mixture
    [
        ("0011220011220", 1),
        (".0.1.2.0.1.2.", 1),
        ("0000000000000", 0),
        (".............", 0),
        ("0022110022110", 0),
        ("0011002200112", 8 / 12),
        ("0r11220011220", 10 / 12),
        ("012..........", 4 / 12),
        ("0122222222222", 5 / 12),
    ],
)
def test_fidelity_of_scripted_runs(script, fidelity):
    rows = {"r": [-1, 0, 0], ".": [0.5] * 3} | dict(zip("012", np.eye(3), strict=True))
    overlaps = np.array([rows[letter] for letter in script])
    replay = Replay(np.arange(len(script), dtype=float), overlaps, np.empty(0))
    assert replay.fidelity() == pytest.approx(fidelity)


@pytest.mark.parametrize("tune", [ODE, "C4 C4 C4 G4 C4", "do re mi"])
def test_a_tune_comes_back_from_a_noisy_first_note_and_loops(tune):
    for seed in range(5):
        melody = Melody(tune, seed=seed)
        cue = hc.corrupt(melody.patterns[0], 0.3, seed)
        run = delayed(melody.patterns, strength=1.5, delay=5, kernel="delta", cue=cue, seed=seed)
        heard = [note.name for note in melody.decode(run.states)]
        assert heard[: 2 * len(melody.notes)] == 2 * tune.split()


def test_decoding_reads_the_states_and_not_the_tune():
    melody = Melody(["a", "b", "a"], seed=0)
    noise = hc.random_patterns(1, 2000, seed=1)
    states = np.vstack([melody.patterns, noise])[[1, 1, 1, 2, 2, 0, 0, 3, 3, 3]]
    assert melody.decode(states) == [Note("b", 0, 2), Note("a", 3, 1), Note("a", 5, 1)]
    assert melody.decode(states[0]) == []


def test_without_context_a_repeated_note_spoils_the_tune():
    melody = Melody(ODE, pitch_neurons=2000, context_neurons=0, seed=0)
    run = delayed(melody.patterns, strength=1.5, kernel="delta", seed=0)
    assert tuple(note.name for note in melody.decode(run.states))[:15] != melody.notes


XI = hc.random_patterns(3, 20, seed=0)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: plain((XI + 1) // 2), ValueError, "to_bipolar"),
        (lambda: plain(XI, update="any"), ValueError, "update must be one of"),
        (lambda: plain(XI, cue=XI[0, :5]), ValueError, "20 entries"),
        (lambda: plain(XI, strength=np.nan), ValueError, "finite"),
        (lambda: plain(XI, sweeps=-1), ValueError, "sweeps"),
        (lambda: plain(XI, every=0), ValueError, "above zero"),
        (lambda: plain(XI, sweeps=1e8), ValueError, "raise every"),
        (lambda: plain(hc.random_patterns(2049, 600, 0)), ValueError, "at most 2,048"),
        (lambda: plain(XI).visits(level=1.5), ValueError, "level"),
        (lambda: delayed(XI, delay=-1), ValueError, "delay"),
        (lambda: delayed(XI, delay="8"), TypeError, "delay"),
        (lambda: delayed(XI, kernel="exponentail"), ValueError, "Did you mean 'exponential'"),
        (lambda: delayed(XI, delay=1e8, sweeps=1e9, every=1e9), ValueError, "Shorten"),
        (lambda: fatigued(XI, recovery=1), ValueError, "above 1"),
        (lambda: Melody(" "), ValueError, "empty"),
        (lambda: Melody([60, 62]), TypeError, "names"),
        (lambda: Melody(ODE).decode(XI), ValueError, "2000 entries"),
    ],
)
def test_bad_input_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
