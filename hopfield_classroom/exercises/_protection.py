"""Running each exercise in a namespace of its own, so that it cannot disturb its lesson."""

import builtins
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython

from .._cell_code import bound_names, checks
from .._style import GREY, remark
from . import answer_names
from ._copies import alike, copied

_MISSING = object()


def protect_lesson() -> None:
    """From now on, keep exercises from changing the rest of the notebook.

    A cell that calls `cr.check` runs as ordinary Python, and its answer and any new names can be
    used afterwards in any cell. But if it gives a new meaning to a name from another cell or to
    a built-in, or changes another cell's array or list, then only that cell and its functions
    see the change. Its functions always keep the values that their own cell gave.
    """
    shell = get_ipython()
    if shell is not None and not _is_protected(shell):
        guard = _Guard(shell)
        shell.events.register("pre_run_cell", guard.before)
        shell.events.register("post_run_cell", guard.after)


def _is_protected(shell: Any) -> bool:
    hooks = shell.events.callbacks["pre_run_cell"]
    return any(isinstance(getattr(hook, "__self__", None), _Guard) for hook in hooks)


class _Scope(dict[str, Any]):
    """An exercise's globals. Its functions find here what it set, and the rest in the notebook."""

    def __init__(self, notebook: dict[str, Any], share: Callable[[str, Any], None]) -> None:
        super().__init__(notebook)
        self.notebook, self.assigned, self._share = notebook, set[str](), share

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, value)
        self.assigned.add(name)
        self._share(name, value)

    def __missing__(self, name: str) -> Any:
        return self.notebook[name]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self.notebook


@dataclass
class _CellRun:
    """One run of an exercise's cell."""

    cell: Any  # IPython's record of it
    module: Any  # the notebook's own
    scope: _Scope
    start: dict[str, Any]  # the scope as the cell found it
    printing: Any  # NumPy's options


class _Guard:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._running: _CellRun | None = None
        self._answers: dict[str, set[str]] = {}  # by cell id, in case the check is deleted
        self._from_exercises: set[str] = set()  # names that no other cell has set since

    def before(self, cell: Any) -> None:
        if self._running:  # a magic such as %%capture runs a cell within the cell
            return
        shell, checked = self._shell, [each.name for each in checks(cell.raw_cell)]
        cell_id = getattr(cell, "cell_id", None)
        if not checked and cell_id not in self._answers:
            if self._from_exercises:
                self._from_exercises -= bound_names(shell.transform_cell(cell.raw_cell))
            return
        answers = set().union(*map(answer_names, checked), self._answers.get(cell_id or "", ()))
        if cell_id:
            self._answers[cell_id] = answers
        notebook, memo = shell.user_ns, dict[int, Any]()

        def share(name: str, value: Any) -> None:
            if self._is_open(name, answers, notebook):
                notebook[name] = value
                self._from_exercises.add(name)

        scope = _Scope(notebook, share)
        for name in set(re.findall(r"\w+", cell.raw_cell)) & notebook.keys():
            if not self._is_open(name, answers, notebook) and name not in shell.user_ns_hidden:
                scope.update({name: copied(notebook[name], memo)})
        self._running = _CellRun(cell, shell.user_module, scope, dict(scope), np.get_printoptions())
        module = _Module()
        module.__dict__ = scope
        shell.user_module, shell.user_ns = module, scope

    def after(self, result: Any) -> None:
        running = self._running
        if running is None or (result is not None and result.info is not running.cell):
            return
        scope, notebook = running.scope, running.scope.notebook
        self._shell.user_module, self._shell.user_ns, self._running = running.module, notebook, None
        np.set_printoptions(**running.printing)
        kept = []
        for name, value in list(scope.items()):
            if value is not running.start.get(name, _MISSING):
                scope[name] = value  # as with `global`, which goes round __setitem__
            if not alike(value, notebook.get(name, _MISSING)):
                kept.append(name)
            elif name not in scope.assigned and not name.startswith("__"):
                del scope[name]
        if kept:
            _explain(kept)

    def _is_open(self, name: str, answers: set[str], notebook: dict[str, Any]) -> bool:
        """Whether an exercise may set this name for the whole notebook."""
        ipythons = name[:2] == "__" or (name[0] == "_" and name in self._shell.user_ns_hidden)
        if ipythons or name in answers or name in self._from_exercises:
            return True
        return name not in notebook and not hasattr(builtins, name)


class _Module:
    """IPython runs a cell in the `__dict__` of its module, which for a real one is fixed."""


def _explain(names: list[str]) -> None:
    listed = ", ".join(sorted(names)[:5]) + " and others" * (len(names) > 5)
    they = "they have other meanings" if len(names) > 1 else "it has another meaning"
    remark(
        "Kept in this cell",
        f"Your {listed} will not be seen by other cells, where {they}. That is fine, unless you "
        "want to use yours there: then choose a new name, and for an array take a .copy().",
        GREY,
    )
