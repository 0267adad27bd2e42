"""Jobs shared among threads, all of which stop when the caller does."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator
from threading import Condition, Event, Thread
from typing import Any

from .._stopping import HEED, Stopped, stop_if_asked
from ._pacing import SHORT, Pace, Reading

_TICK = 0.01  # seconds between two looks at the workers
_LONGEST_WAIT = 100  # ticks
_GRACE = 0.5  # seconds for which stopped jobs are waited for


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def as_finished(
    job: Callable[[int], Any], count: int, workers: int | None
) -> Generator[tuple[int, Any], None, None]:
    """Yield (k, job(k)) for every k below `count`, in any order. Closing stops the work.

    Without a number of `workers`, there are as many as gain time, and at most one for each core.
    """
    most = min(workers or cores(), count)
    if most == 1:
        for index in range(count):
            stop_if_asked()
            yield index, job(index)
        return

    crew, given, pause = _Crew(job, count), 0, SHORT

    def reading() -> Reading:
        return Reading(time.perf_counter(), time.process_time(), given + len(crew.finished))

    pace = Pace(most, reading())
    try:
        crew.allow(most if workers else 1)
        while given < count:
            crew.over.wait(pause)
            stop_if_asked()  # the caller may itself be a job
            if crew.error:
                raise crew.error
            pace.review(reading(), crew.running)
            crew.allow(most if workers else pace.threads)
            pause = min(2 * pause, _TICK)
            for _ in range(len(crew.finished)):
                given += 1
                yield crew.finished.popleft()
    finally:
        crew.stop()


class _Crew:
    """Threads that take jobs in turn, of which only so many are allowed to run at once."""

    def __init__(self, job: Callable[[int], Any], count: int) -> None:
        self.finished: deque[tuple[int, Any]] = deque()
        self.error: BaseException | None = None
        self.over = Event()  # every job is done, or one has failed
        self.running = self._allowed = self._employed = 0
        self._job, self._waiting, self._stopped = job, iter(range(count)), False
        self._threads: list[Thread] = []
        self._change = Condition()

    def allow(self, number: int) -> None:
        with self._change:
            self._allowed, new = number, max(0, number - len(self._threads))
            self.running += new
            self._employed += new
            if self.running < number:
                self._change.notify_all()
        for _ in range(new):
            thread = Thread(target=self._work)
            thread.start()
            self._threads.append(thread)

    def stop(self) -> None:
        with self._change:
            self._stopped = True
            self._change.notify_all()
        deadline = time.perf_counter() + _GRACE
        for thread in self._threads:
            thread.join(max(0, deadline - time.perf_counter()))

    def _work(self) -> None:
        needed = False  # whether the present job has been found to hold up the others

        def heed() -> None:
            nonlocal needed
            needed = needed or self._stand_aside(midway=True)
            if self._stopped:
                raise Stopped

        HEED.set(heed)
        try:
            while (index := self._take()) is not None:
                needed = False
                self.finished.append((index, self._job(index)))
        except BaseException as error:
            self.error = self.error or error
            self._stopped = True
        with self._change:
            self.running -= 1
            self._employed -= 1
            self._change.notify_all()
            if self.error or not self._employed:
                self.over.set()

    def _take(self) -> int | None:
        self._stand_aside(midway=False)
        with self._change:
            return None if self._stopped else next(self._waiting, None)

    def _stand_aside(self, midway: bool) -> bool:
        """Wait while too many are running, and say whether that left the rest with nothing to do.

        Midway through a job, a thread may hold a lock that they need. So it does not wait for long,
        nor once they fall idle.
        """
        if self.running <= self._allowed:
            return False

        def has_room() -> bool:
            return self._stopped or self.running < self._allowed

        with self._change:
            self.running -= 1
            try:
                if not midway:
                    self._change.wait_for(has_room)
                for _ in range(_LONGEST_WAIT):
                    before = time.process_time()
                    if self._change.wait_for(has_room, _TICK):
                        break
                    if time.process_time() - before < _TICK / 4:
                        return True
                return False
            finally:
                self.running += 1
