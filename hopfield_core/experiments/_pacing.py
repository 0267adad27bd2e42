"""How many threads are worth running, judged by how they fare.

Threads take turns in the interpreter, and each turn handed over costs time. So on jobs that are
short, or made of short steps, two threads are slower than one. They are then often idle.
"""

from typing import NamedTuple

SHORT = 0.001  # seconds; jobs that are quicker than this, on average, stay on one thread
_GLANCE = 0.02  # seconds for which threads are watched before they are judged
_MEMORY = 1.0  # seconds after which they are judged afresh
_BUSY = 0.8  # the share of its time that a thread must compute to be worth having
_ASLEEP = 0.25  # threads that use less than this of one core are not waiting for each other
_FIRST_REST, _LONGEST_REST = 0.2, 10.0  # seconds before more threads get another chance


class Reading(NamedTuple):
    """The clock, the processor time that has been used, and the jobs that have been finished."""

    wall: float
    processor: float
    jobs: int


class Pace:
    """The number of `threads` that should be running, from one to `most`."""

    def __init__(self, most: int, now: Reading) -> None:
        self.threads, self._most, self._since = 1, most, now
        self._rest, self._next_rest = 0.0, _FIRST_REST

    def review(self, now: Reading, running: int) -> None:
        """Think again, given how many threads are `running`."""
        wall, processor, jobs = (new - old for new, old in zip(now, self._since, strict=True))
        if running != self.threads:  # one has no job left, or has yet to stand aside
            pass
        elif running > 1 and wall >= _GLANCE and _ASLEEP < processor / wall < _BUSY * running:
            self.threads, self._rest = max(1, int(processor / wall)), self._next_rest
            if self.threads == 1:
                self._next_rest = min(4 * self._next_rest, _LONGEST_REST)
        elif running < self._most and wall >= max(self._rest, SHORT):
            if jobs * SHORT < wall * running:
                self.threads = min(2 * running, self._most) if self._rest else self._most
        elif wall < max(_MEMORY, self._rest):
            return
        self._since = now
