"""Jobs shared among threads, all of which stop when the caller does."""

import os
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any

from .._stopping import STOP, stop_if_asked

_PATIENCE = 0.1  # seconds; on Windows a wait without a timeout cannot be interrupted
_GRACE = 0.5  # seconds for which a stopped job is waited for


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def as_finished(
    job: Callable[[int], Any], count: int, workers: int
) -> Generator[tuple[int, Any], None, None]:
    """Yield (k, job(k)) for every k below `count`, in any order. Closing stops the work."""
    if workers == 1:
        for index in range(count):
            stop_if_asked()
            yield index, job(index)
        return

    # Each worker takes jobs in turn: a future for every job would cost as much as a short one.
    waiting, stop = list(reversed(range(count))), Event()
    finished: SimpleQueue[tuple[int, Any] | BaseException] = SimpleQueue()

    def work() -> None:
        STOP.set(stop)
        try:
            while not stop.is_set() and (index := _take(waiting)) is not None:
                finished.put((index, job(index)))
        except BaseException as error:
            finished.put(error)

    pool, futures = ThreadPoolExecutor(workers), []
    try:
        for _ in range(min(workers, count)):
            futures.append(pool.submit(work))
        for _ in range(count):
            outcome = _wait_for(finished)
            if isinstance(outcome, BaseException):
                raise outcome
            yield outcome
    finally:
        stop.set()
        pool.shutdown(wait=False)
        wait(futures, _GRACE)


def _take(waiting: list[int]) -> int | None:
    try:
        return waiting.pop()
    except IndexError:
        return None


def _wait_for(queue: SimpleQueue[Any]) -> Any:
    while True:
        stop_if_asked()  # the caller may itself be a job
        with suppress(Empty):
            return queue.get(timeout=_PATIENCE)
