"""Trials in threads: that they share the work, rest when they should, and stop when asked."""

import signal
import threading
from types import SimpleNamespace

import numpy as np
import pytest

import hopfield_core as hc
from hopfield_core.experiments import _threads, measure


@pytest.mark.parametrize("workers", [3, None])
def test_trials_run_at_the_same_time(monkeypatch, workers):
    monkeypatch.setattr(_threads, "cores", lambda: 3)
    meeting = threading.Barrier(3, timeout=60)
    assert set(measure(lambda rng: meeting.wait(), repeats=3, workers=workers).samples) == {0, 1, 2}


@pytest.mark.parametrize(
    ("computing", "workers", "rests"), [(0.5, None, True), (0.95, None, False), (0.5, 2, False)]
)
def test_a_helper_rests_only_if_it_has_been_waiting(monkeypatch, computing, workers, rests):
    """On imagined clocks, each of the helper's trials takes a minute."""
    by_helper, caller, paused = [], threading.current_thread(), threading.Event()

    class Stop(threading.Event):
        def wait(self, timeout):
            paused.set()
            return super().wait(timeout)

    def trial(rng):
        if threading.current_thread() is caller:
            return paused.wait(60)
        by_helper.append(1)
        if len(by_helper) == 9:
            paused.set()
        return True

    clocks = SimpleNamespace(
        perf_counter=lambda: 60 * len(by_helper),
        thread_time=lambda: 60 * len(by_helper) * computing,
    )
    for name, fake in {"time": clocks, "cores": lambda: 2, "Event": Stop}.items():
        monkeypatch.setattr(_threads, name, fake)
    assert measure(trial, repeats=10, workers=workers).samples.all()
    assert len(by_helper) == 1 if rests else len(by_helper) >= 9


@pytest.fixture
def ctrl_c():
    """A process that was started in the background would ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("in_caller", [True, False])
def test_trouble_stops_even_a_trial_that_would_never_end(ctrl_c, trouble, in_caller):
    net = hc.Network.from_patterns(hc.random_patterns(3, 100, seed=0))
    caller, meeting = threading.current_thread(), threading.Barrier(3, timeout=60)
    started, stopped = [], threading.Semaphore(0)

    def trial(rng):
        started.append(me := threading.current_thread())
        try:
            meeting.wait()
            helper = next(each for each in started if each is not caller)
            if me is (caller if in_caller else helper):
                ctrl_c() if trouble is KeyboardInterrupt else 1 / 0
            net.run(np.ones(100), temperature=1, max_sweeps=10**9, seed=rng)
        finally:
            stopped.release()

    with pytest.raises(trouble):
        measure(trial, repeats=50, workers=3)
    assert all(stopped.acquire(timeout=60) for _ in range(3)) and len(started) == 3


XI = hc.random_patterns(3, 100, seed=0)
MAP = 1 - np.eye(5)
STEPS = {
    "run": lambda: hc.Network.from_patterns(XI).run(XI[0]),
    "sequence": lambda: hc.sequences.plain(XI, sweeps=1),
    "anneal": lambda: hc.tsp.anneal(MAP),
    "tank": lambda: hc.tsp.HopfieldTank(MAP).run(steps=1),
    "exact": lambda: hc.tsp.exact(MAP),
    "two_opt": lambda: hc.tsp.two_opt(MAP),
    "dense": lambda: hc.modern.DenseMemory(XI).recall(hc.corrupt(XI[0], 0.1)),
    "continuous": lambda: hc.modern.settle(XI, XI[0], 1),
    "circuit": lambda: hc.graded.Circuit(MAP).run(MAP[0], [1]),
    "cold flow": lambda: hc.meanfield.flow([[1]], [0.5], 0, [1]),
    "nested": lambda: measure(lambda rng: 0, workers=2),
    "nested alone": lambda: measure(lambda rng: 0, workers=1),
}


@pytest.mark.parametrize("name", STEPS)
def test_every_simulation_obeys_the_stop_and_only_in_that_measurement(name):
    running, stopped, abandoned = threading.Event(), threading.Event(), threading.Event()

    def trial(role, rng):
        if role == "troubled":
            running.wait(60)
            raise ZeroDivisionError
        try:
            while not abandoned.is_set():
                STEPS[name]()
                running.set()
        finally:
            stopped.set()

    with pytest.raises(ZeroDivisionError):
        measure(trial, ["endless", "troubled"], repeats=1, workers=2)
    obeyed = stopped.wait(30)
    abandoned.set()
    assert obeyed
    STEPS[name]()
