"""Exercise checks. The exercise "energy.update" is `EXERCISES["update"]` in energy.py.

Learners' copies of the notebooks call these by name, so a name and its question never change.
"""

import pkgutil
from collections import deque
from importlib import import_module
from typing import Any

from IPython.display import display

from ... import _checks
from .._style import GREEN, GREY, ORANGE, as_text
from ._kinds import Exercise, Verdict

# The latest checks, as (name, verdict), for the validation pass.
VERDICTS: deque[tuple[str, Verdict]] = deque(maxlen=30)

_COLOURS = {"Correct": GREEN, "Not yet": ORANGE, "Not attempted": GREY}


def check(name: str, answer: Any) -> None:
    """Say whether `answer` solves the exercise `name` and, if not, what to look at.

    An answer of `...`, or a function that returns nothing, counts as not attempted.
    """
    verdict = find(name).mark(answer)
    VERDICTS.append((name, verdict))
    style = f"border-left: 4px solid {_COLOURS[verdict.status]}; padding: 4px 10px"
    html = f'<div style="{style}"><b>{verdict.status}.</b> {as_text(verdict.remark)}</div>'
    display({"text/html": html, "text/plain": f"{verdict.status}. {verdict.remark}"}, raw=True)


def find(name: str) -> Exercise:
    lesson = str(name).partition(".")[0]
    known = exercises_of(_checks.option("The exercise's lesson", lesson, lessons()))
    return known[_checks.option("The exercise", name, known)]


def lessons() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]


def exercises_of(lesson: str) -> dict[str, Exercise]:
    module = import_module(f"{__name__}.{lesson}")
    return {f"{lesson}.{key}": exercise for key, exercise in module.EXERCISES.items()}
