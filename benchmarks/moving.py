"""Run inside a lesson's kernel, of this release or the last, to move its controls."""

import time
from importlib import import_module
from typing import Any

import numpy as np

STOPS = 7  # of each slider


def live_figures() -> dict[str, Any]:
    """The figures that follow their controls without a button."""
    # The last release has only these names, and today's still answers to them.
    live = import_module("hopfield_core.classroom.figures._live").LiveFigure
    figures = import_module("hopfield_core.classroom.figures._cells").on_page(live)
    return {figure.draw.__name__: figure for figure in figures if not figure.button}


def stops(control: Any) -> list[Any]:
    """Evenly spaced values of a slider or a film, or the options of any other control."""
    source, ends = control.source, control.extremes()
    if hasattr(source, "base"):
        return np.geomspace(ends[0], ends[-1], STOPS).tolist()
    if not (hasattr(source, "step") or hasattr(source, "last")):
        return ends
    step = getattr(source, "step", 1)
    counts = np.unique(np.linspace(0, (ends[-1] - ends[0]) / step, STOPS).round().astype(int))
    return [ends[0] + count * step for count in counts.tolist()]


def moves(figure: Any) -> list[tuple[Any, Any]]:
    """Each control goes along its stops, and back to where it was."""
    return [
        (control.source, value)
        for control in figure.controls.values()
        for value in [
            *(v for v in stops(control) if v != control.source.value),
            control.source.value,
        ]
    ]


def make_move(figure: Any, waiting: list[tuple[Any, Any]]) -> float | None:
    """The seconds from the next change of a control to its finished picture."""
    while waiting:
        source, value = waiting.pop(0)
        if source.value != value:
            began = time.perf_counter()
            source.value = value
            if figure.error:
                raise figure.error
            return time.perf_counter() - began
    return None
