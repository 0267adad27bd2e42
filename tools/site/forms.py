"""Exercises on a page. One whose answer is a value becomes a form, which marking.js checks."""

import re
from html import escape
from typing import Any

import numpy as np

from hopfield_classroom.exercises._kinds import Value

from .markup import data


def scheme(exercise: Value) -> dict[str, Any]:
    """All that is needed to mark the exercise. Each answer is a list of numbers and words."""
    foreseen = [each._asdict() | {"value": _parts(each.value)} for each in exercise.foreseen()]
    return {"foreseen": foreseen, "hint": exercise.hint, "praise": exercise.praise}


def form(name: str, exercise: Value) -> str:
    marking = scheme(exercise)
    answers = [each["value"] for each in marking["foreseen"]]
    words = sorted(
        {p for parts in answers for p in parts if isinstance(p, str) and not p.isdigit()}
    )
    fields = []
    for label, right in zip(_labels(exercise.answer, len(answers[0])), answers[0], strict=True):
        control = '<input type="text" autocapitalize="off" spellcheck="false">'
        if right in words:
            options = "".join(f"<option>{escape(word)}</option>" for word in ["", *words])
            control = f"<select>{options}</select>"
        fields.append(f"<label><span>{escape(label)}</span>{control}</label>")
    sums = any(isinstance(part, float) and abs(part - round(part)) > 1e-9 for part in answers[0])
    return (
        f'<form class="exercise" data-name="{escape(name)}" method="dialog" autocomplete="off">'
        f"<div>{''.join(fields)}"
        '<button type="submit">Check</button><button type="reset">Clear</button></div>'
        + "<small>You may type a sum, such as <code>3 * ln(2) / sqrt(pi)</code>.</small>" * sums
        + f'<p role="status"></p>{data(marking)}</form>'
    )


def _parts(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [value]
    if np.iterable(value):
        return [part for each in value for part in _parts(each)]
    return [float(value)]


def _labels(answer: str, count: int) -> list[str]:
    """From the names in the notebook. The first stands for a list, if there are too few."""
    first, *rest = (n.removeprefix("my_").replace("_", " ") for n in re.findall(r"\w+", answer))
    if count == 1:
        return ["your answer"]
    if (share := count - len(rest)) == 1:
        return [first, *rest]
    return [*(f"{first}: {k + 1} of {share}" for k in range(share)), *rest]
