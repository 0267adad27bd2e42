"""Long calls show how far they have got, and give the same results when they do."""

import itertools
import pickle

import numpy as np
import pytest

import hopfield_core as hc
from hopfield_core import _progress, _simulation

XI = hc.random_patterns(130, 140, seed=0)
NET = hc.Network.from_patterns(XI[:40])
CITIES = np.abs(np.subtract.outer(*[np.arange(6.0) ** 2] * 2))
MACHINE = hc.boltzmann.Restricted(np.random.default_rng(0).normal(size=(13, 20)))
CALLS = {
    "neurons": lambda: hc.Network.from_patterns(XI[:40], "perceptron").weights,
    "batches of patterns": lambda: hc.Network.from_patterns(XI, "storkey").weights,
    "cues": lambda: NET.recall(XI[:9], seed=0),
    "running": lambda: NET.run(XI[0], temperature=0.5, seed=0).state,
    "settling": lambda: NET.run(XI[99], seed=0).state,
    "trials": lambda: hc.experiments.recall_rate(50, 0.2, repeats=3, seed=0).samples,
    "learning": lambda: hc.boltzmann.Restricted.fit(XI[:5], 2, seed=0, steps=4).weights,
    "summing": lambda: pickle.loads(pickle.dumps(MACHINE)).sample(2, seed=0),
    "cooling": lambda: hc.tsp.anneal(CITIES, seed=0).states,
    "lengths of path": lambda: hc.tsp.exact(CITIES).order,
    "updates": lambda: hc.modern.retrieve(XI, XI[0], 0.01, steps=3),
    "per cent of the time": lambda: hc.meanfield.flow(np.eye(2), [0.3, 0.1], 0.5, [0, 1, 4]),
}


class Bars:
    def __init__(self):
        self.totals, self.counts, self.open = {}, {}, 0

    def __call__(self, items, total, desc):
        self.totals[desc], self.counts[desc] = total, 0
        self.open += 1
        try:
            for item in items:
                yield item
                self.counts[desc] += 1
        finally:
            self.open -= 1


@pytest.mark.parametrize("desc", CALLS)
def test_a_bar_changes_no_result_and_is_closed(desc, monkeypatch):
    monkeypatch.setattr(_simulation, "_UPDATES_AT_ONCE", 140)
    plain, bars = CALLS[desc](), Bars()
    with hc.showing_progress(bars, after=0):
        assert np.array_equal(CALLS[desc](), plain)
    assert 0 < bars.counts[desc] <= bars.totals[desc] and not bars.open
    assert desc != "trials" or list(bars.totals) == ["trials"]


def test_a_bar_that_is_given_may_ask_for_the_length_of_its_items():
    lengths = []
    hc.tsp.solve(CITIES, restarts=3, progress=lambda runs, **_: lengths.append(len(runs)) or runs)
    assert lengths == [3]


def test_an_interrupt_closes_a_bar_while_its_traceback_is_still_kept(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("hopfield_core.tsp._annealing.anneal", interrupted)
    with pytest.raises(KeyboardInterrupt) as kept:
        hc.tsp.solve(CITIES, restarts=9, progress=(bars := Bars()))
    assert kept.traceback and bars.totals == {"annealing": 9} and not bars.open


def test_a_bar_comes_after_the_wait_and_counts_what_is_left(monkeypatch):
    monkeypatch.setattr(_progress, "monotonic", itertools.count().__next__)  # a second a step
    for steps, left in ((5, {}), (6, {}), (20, {"steps": 14})):
        bars = Bars()
        with hc.showing_progress(bars, after=5):
            assert list(_progress.tracked(range(steps), "steps")) == list(range(steps))
        assert bars.totals == bars.counts == left


def test_the_perceptron_rule_takes_a_bar_and_closes_it_when_it_fails():
    bars = Bars()
    hc.Network.from_patterns(XI[:40], "perceptron", progress=bars)
    assert bars.totals == bars.counts == {"neurons": 140}
    with pytest.raises(ValueError, match="cannot be stored"):
        hc.Network.from_patterns(XI[:59, :30], "perceptron", progress=bars)
    assert bars.totals["neurons"] == 30 and not bars.open
    with pytest.raises(TypeError, match="progress must be a function"):
        hc.Network.from_patterns(XI, progress=True)
