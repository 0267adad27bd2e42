"""What the course arranges in a notebook's kernel, so that a learner waits less.

The opening figure is drawn in a subshell, so that it answers while the lesson runs.
matplotlib, `sys.stdout` and `warnings` serve one thread at a time, so frames and cells take turns.
Only an unedited cell of the course, whose use of those is known, runs beside a frame.
"""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from threading import RLock, current_thread, get_ident
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from threadpoolctl import threadpool_limits

from hopfield_core._progress import DEFAULT_BAR, PATIENCE

from ._fingerprints import is_courses

_THREADS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_SWITCH = 1e-4  # seconds for which a frame waits for the interpreter, in place of Python's 0.005


class _Turns:
    def __init__(self) -> None:
        self.lock = RLock()
        self.courses_thread: int | None = None  # which is running an unedited cell, if any is
        self._undo = ExitStack()

    def before(self, cell: Any) -> None:
        self.lock.acquire()
        if self.courses_thread is None and is_courses(cell.raw_cell):
            self.courses_thread = get_ident()
            # Two threads that each put back the filters that they found can leave the wrong ones.
            self._undo.enter_context(warnings.catch_warnings())
            self.lock.release()

    def after(self, _: Any) -> None:
        if self.courses_thread == get_ident():
            with self.lock:
                self.courses_thread = None
                self._undo.close()
        with suppress(RuntimeError):  # unless the cell held it
            self.lock.release()


_TURNS = _Turns()


@contextmanager
def turn() -> Iterator[bool]:
    """Wait until a frame may be drawn, and say whether a cell is running beside it."""
    with ExitStack() as stack:
        # A thread of the learner's own may be just what her cell is waiting for.
        if type(current_thread()).__module__.startswith("ipykernel."):
            stack.enter_context(_TURNS.lock)
        if beside := _TURNS.courses_thread not in (None, get_ident()):
            stack.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(_SWITCH)
        yield beside


def prepare_kernel() -> None:
    """Called by the set-up cell and, since the oldest copies lack that call, by every figure."""
    if hasattr(shell := get_ipython(), "kernel"):
        _prepare(shell)


@cache
def _prepare(shell: Any) -> None:
    # Threads of linear algebra spin while they wait for each other, which on a busy machine can
    # make a lesson eight times slower. SciPy brings a pool of its own.
    if not any(map(os.environ.get, _THREADS)):
        import_module("scipy.linalg")
        threadpool_limits(1, "blas")
    # Once it has freed so large a block, glibc reuses smaller ones and stops asking the system.
    np.empty(33_000_000, np.uint8)
    shell.events.register("pre_run_cell", _offer_bar)
    shell.events.register("pre_run_cell", _TURNS.before)
    shell.events.register("post_run_cell", _TURNS.after)


def _offer_bar(_: Any) -> None:
    if DEFAULT_BAR.get()[0] is None:
        DEFAULT_BAR.set((import_module("hopfield_classroom").progress, PATIENCE))
