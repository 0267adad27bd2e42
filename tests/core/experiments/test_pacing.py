"""The choice of the number of threads, on imagined machines with imagined clocks."""

import threading

import pytest

from hopfield_core._stopping import stop_if_asked
from hopfield_core.experiments import _threads, measure
from hopfield_core.experiments._pacing import Pace, Reading


def gain(job, speed, busy, cores=2, seconds=10):
    """Work done, over one thread's. `speed` and `busy` depend on the threads and the time."""
    wall = processor = work = 0.0
    pace, tick = Pace(cores, Reading(0, 0, 0)), 0.001
    while wall < seconds:
        work += tick * speed(pace.threads, wall)
        processor += tick * busy(pace.threads, wall)
        wall, tick = wall + tick, min(2 * tick, 0.01)
        pace.review(Reading(wall, processor, int(work / job)), pace.threads)
    return work / wall


def each(threads, _):
    return threads


def crowded(value):
    return lambda threads, _: 1 if threads == 1 else value


@pytest.mark.parametrize("cores", [2, 8])
def test_threads_are_kept_where_they_gain_and_dropped_where_they_lose(cores):
    assert gain(0.01, each, each, cores) > 0.99 * cores
    assert gain(0.01, each, lambda *_: 0.05, cores) > 0.99 * cores  # jobs that sleep
    assert gain(0.0002, crowded(0.5), each, cores) == pytest.approx(1)
    assert gain(1, crowded(0.5), crowded(1.3), cores) > 0.98  # long jobs of short steps


def test_threads_come_back_after_a_bad_spell():
    def compiling(threads, time):
        return 1 if time < 1 else threads

    assert gain(0.01, compiling, compiling) > 1.8


def test_a_large_machine_keeps_the_threads_that_it_can_feed():
    def six(threads, _):
        return min(threads, 6.2)

    assert gain(0.01, six, six, cores=16) > 5.9


@pytest.fixture
def met(monkeypatch):
    """Three threads start, and once they have met here only one is allowed to run."""
    barrier = threading.Barrier(4, timeout=60)

    class Crew(_threads._Crew):
        def allow(self, number):
            if not self._threads:
                barrier.crew = self
                super().allow(3)
                barrier.wait()
                super().allow(1)
                barrier.wait()

    monkeypatch.setattr(_threads, "_Crew", Crew)
    return barrier


def test_jobs_that_stand_aside_halfway_are_finished(met):
    def trial(rng):
        met.wait(), met.wait()
        while met.crew.running > 1:
            stop_if_asked()
        return 1

    assert measure(trial, repeats=3, workers=3).samples.tolist() == [1, 1, 1]


def test_a_job_does_not_stand_aside_with_a_lock_that_the_others_need(met):
    lock = threading.Lock()

    def trial(rng):
        met.wait(), met.wait()
        if not lock.acquire(timeout=60):
            return 0
        for _ in range(1000):
            stop_if_asked()
        lock.release()
        return 1

    assert measure(trial, repeats=3, workers=3).samples.tolist() == [1, 1, 1]


def test_long_trials_are_shared_by_default(monkeypatch):
    monkeypatch.setattr(_threads, "cores", lambda: 3)
    meeting = threading.Barrier(3, timeout=60)
    assert set(measure(lambda rng: meeting.wait(), repeats=3).samples) == {0, 1, 2}
