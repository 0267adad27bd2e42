"""Exercise checks.

Learners' copies of the notebooks call these by name, so a name and its question never change.
"""

import json
import os
import threading
from collections import deque
from contextvars import copy_context
from typing import Any

from IPython.core.getipython import get_ipython

from .._colours import GREEN, GREY, ORANGE
from .._outputs import CHECKED
from .._remarks import remark
from ._finding import find, is_marking
from ._kinds import Exercise, Verdict, borrowed, unmarked
from ._steps import Step
from ._workshop import mark_step

# The latest checks, as (name, verdict), for the validation pass.
VERDICTS: deque[tuple[str, Verdict]] = deque(maxlen=30)

_BEST: dict[str, Verdict] = {}
_LAST: dict[str, Verdict] = {}
_PATIENCE = 8.0  # seconds
_COLOURS = {"Correct": GREEN, "Not yet": ORANGE}


def check(name: str, answer: Any, *, withheld: bool = False, **numbers: float) -> None:
    """Say whether `answer` solves the exercise `name` and, if not, what to look at.

    An answer of `...`, or a function with nothing in it, counts as not attempted. An exercise
    "mine.square" that is not the course's is `EXERCISES["square"]` in checks/mine.py, beside the
    notebook: see `Value`, `Function` and `Open`.

    `hopfield assign` writes the other arguments: the `numbers` in a student's own question, and
    whether the verdict is `withheld`. When homework is marked, both are ignored.
    """
    advice = "If you have written a loop that may never end, stop it with ■ in the toolbar."
    notice = remark, "Still checking", advice + borrowed(answer), GREY
    timer = threading.Timer(_PATIENCE, copy_context().run, notice)
    timer.start()
    try:
        is_hidden = withheld and not is_marking()
        verdict = unmarked(answer) if is_hidden else _mark(name, _as_set(name, numbers), answer)
    finally:
        timer.cancel()
    VERDICTS.append((name, verdict))
    if name not in _BEST or _BEST[name].status != "Correct":
        _BEST[name] = verdict
    if verdict.status != "Not attempted":
        _LAST[name] = verdict
    remark(verdict.status, verdict.remark, _COLOURS.get(verdict.status, GREY), {CHECKED: name})


def require(name: str, answer: str = "", last: bool = False) -> None:
    """Raise AssertionError unless some check of the exercise `name` has said "Correct".

    This is the test by which nbgrader marks homework. With `last`, only the last attempt counts.
    If the check has been deleted, the answer is looked up under the names that the exercise gave
    it, or else by the code `answer`.
    """
    exercise, verdict = _as_set(name, {}), (_LAST if last else _BEST).get(name)
    if verdict is None:
        try:
            found = eval(exercise.answer or answer or "...", getattr(get_ipython(), "user_ns", {}))
        except NameError:
            found = ...
        verdict = _mark(name, exercise, found)
    if verdict.status != "Correct":
        raise AssertionError(f"{verdict.status}. {verdict.remark}")


def _mark(name: str, exercise: Exercise, answer: Any) -> Verdict:
    is_step = isinstance(exercise, Step)
    return mark_step(name, exercise.answer, answer) if is_step else exercise.mark(answer)


def _as_set(name: str, numbers: dict[str, float]) -> Exercise:
    """In marking, the numbers are those of the student whom nbgrader names, and not the file's."""
    if is_marking():
        numbers = json.loads(os.environ.get("HOPFIELD_NUMBERS", "{}")).get(name, {})
    return find(name).given(**numbers)
