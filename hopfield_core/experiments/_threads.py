"""Jobs shared between the calling thread and its helpers, all of which stop when it does.

Threads take turns in the interpreter, so on jobs that are short, or are mostly plain Python, a
helper only gets in the way. Hence one rule: a helper that spends much of its time waiting takes a
long rest.
"""

import os
import time
from collections import deque
from collections.abc import Callable, Generator
from contextvars import copy_context
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any

from .._progress import DEFAULT_BAR
from .._stopping import STOP_EVENTS, Stopped, stop_if_asked

_SHIFT = 0.02  # a helper works for at least so many seconds before the rule is applied
_BUSY = 0.8  # the share of a shift for which it must have computed
_REST = 50  # or else it rests for so many times as long as it computed
_JOIN_TIMEOUT = 0.5  # seconds for which a job that has been told to stop is waited for


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def as_finished(
    job: Callable[[int], Any], count: int, workers: int | None
) -> Generator[tuple[int, Any], None, None]:
    """Yield (k, job(k)) for every k below `count`, in any order. Closing stops the work.

    By default there is a thread for each core. A given number of `workers` never rest.
    """
    waiting, stop = deque(range(count)), Event()
    finished: SimpleQueue[tuple[int, Any]] = SimpleQueue()
    errors: list[BaseException] = []

    def do_next_job() -> bool:
        stop_if_asked()
        try:
            index = waiting.popleft()
        except IndexError:
            return False
        finished.put((index, job(index)))
        return True

    def help_out() -> None:
        try:
            began, clock = time.perf_counter(), time.thread_time()
            while do_next_job():
                if not workers and (shift := time.perf_counter() - began) > _SHIFT:
                    if (computed := time.thread_time() - clock) < _BUSY * shift:
                        stop.wait(_REST * len(helpers) * computed)
                    began, clock = time.perf_counter(), time.thread_time()
        except BaseException as error:
            errors.append(error)
            stop.set()

    context = copy_context()
    context.run(STOP_EVENTS.set, (*STOP_EVENTS.get(), stop))
    context.run(DEFAULT_BAR.set, (None, 0.0))  # the jobs share their caller's
    threads = min(workers or cores(), count)
    helpers = [Thread(target=context.copy().run, args=[help_out]) for _ in range(threads - 1)]
    try:
        for helper in helpers:
            helper.start()
        while count:
            if finished.empty():
                context.run(do_next_job)
            try:
                result = finished.get(timeout=0.05)  # Windows cannot interrupt an endless wait
            except Empty:
                continue
            count -= 1
            yield result
    except Stopped:
        if not errors:  # the caller is itself a job that has been stopped
            raise
    finally:
        stop.set()
        deadline = time.perf_counter() + _JOIN_TIMEOUT
        for helper in filter(Thread.is_alive, helpers):
            helper.join(max(0, deadline - time.perf_counter()))
    if count:
        raise errors[0]
