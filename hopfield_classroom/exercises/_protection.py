"""Running an exercise so that it can neither disturb its lesson nor stop it."""

import builtins
import os
import re
import sys
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from IPython.core.getipython import get_ipython

from .._cell_code import bound_names, checks, plain_python
from .._colours import GREY
from .._fingerprints import is_courses
from .._kernel import prepare_kernel
from .._remarks import remark
from ._copies import alike, copied
from ._finding import answer_names, mentions_exercise
from ._scope import Scope, SharedGlobals


def protect_lesson() -> None:
    """From now on, keep exercises from changing or stopping the rest of the notebook.

    A cell that calls `cr.check` runs as ordinary Python, and its answer and any new names can be
    used and changed afterwards in any cell. But if it gives a new meaning to a name from another
    cell or to a built-in, or changes another cell's array or list, then only that cell and its
    functions see the change. Its functions also keep their value of a name that the course goes
    on to use for something else. If it raises, the error is shown, and the cells after it run.
    In JupyterLab, they also run after an error in a cell that you have added to a lesson.
    """
    prepare_kernel()
    shell = get_ipython()
    if shell is not None and not _is_protected(shell):
        guard = _Guard(shell)
        shell.events.register("pre_run_cell", guard.before)
        shell.events.register("post_run_cell", guard.after)
        if "NBGRADER_EXECUTION" in os.environ:  # the marks are given by the last cells
            shell.push({"exit": sys.exit, "quit": sys.exit}, interactive=False)


def _is_protected(shell: Any) -> bool:
    hooks = shell.events.callbacks["pre_run_cell"]
    return any(isinstance(getattr(hook, "__self__", None), _Guard) for hook in hooks)


class _CellRun(NamedTuple):
    """One run of an exercise's cell."""

    cell: Any  # IPython's record of it
    module: Any  # the notebook's own
    scope: Scope
    printing: Any  # NumPy's options


class _Guard:
    def __init__(self, shell: Any) -> None:
        self._shell, self._transformer = shell, SharedGlobals()
        self._running: _CellRun | None = None
        self._answers: dict[str, set[str]] = {}  # by cell id, in case the check is deleted
        self._setters: dict[str, dict[int, Scope]] = {}  # of each name that is the learner's
        self._answered_in: dict[str, str | None] = {}  # the id of the cell that set each answer
        self._in_course = False  # if not, any cell but an exercise is taken to be the lesson's

    def before(self, cell: Any) -> None:
        if self._running:  # a magic such as %%capture runs a cell within the cell
            return
        shell, checked = self._shell, checks(cell.raw_cell)
        cell_id = getattr(cell, "cell_id", None)
        if not checked and cell_id not in self._answers:
            return self._before_other(cell.raw_cell, cell_id)
        answers = set().union(*starmap(answer_names, checked), self._answers.get(cell_id or "", ()))
        if cell_id:
            self._answers[cell_id] = answers
        notebook, memo = shell.user_ns, dict[int, Any]()
        # An answer whose name is now misspelt must not be marked by its last value.
        for name in answers - bound_names(plain_python(cell.raw_cell)):
            if cell_id and self._answered_in.get(name) == cell_id:
                notebook.pop(name, None)
        scope = Scope(notebook, partial(self._claim, answers, cell_id))
        for name in set(re.findall(r"\w+", cell.raw_cell)) & notebook.keys():
            if notebook[name] is shell.exiter:  # which would shut the kernel down
                scope.keep(name, sys.exit)
            elif not self._is_open(name, answers, notebook) and name not in shell.user_ns_hidden:
                scope.keep(name, copied(notebook[name], memo))
        self._running = _CellRun(cell, shell.user_module, scope, np.get_printoptions())
        module: Any = _Module()
        module.__dict__ = scope
        shell.user_module, shell.user_ns = module, scope
        shell.ast_transformers.append(self._transformer)

    def after(self, result: Any) -> None:
        running = self._running
        if running and (result is None or result.info is running.cell):
            self._finish(running)
        elif running or result is None or not self._is_learners(result.info):
            return
        # The error has been shown. If the kernel were to report it too, Run All would stop.
        if result is not None and not isinstance(result.error_in_exec, KeyboardInterrupt):
            result.error_before_exec = result.error_in_exec = None

    def _is_learners(self, cell: Any) -> bool:
        """Whether a cell is an exercise with its check mistyped, or was added to a lesson."""
        cell_id = getattr(cell, "cell_id", None)
        is_added = cell_id and not is_courses(cell.raw_cell, cell_id)
        return bool(self._in_course and is_added) or mentions_exercise(cell.raw_cell)

    def _before_other(self, code: str, cell_id: str | None) -> None:
        """A name that the lesson sets is the lesson's from then on."""
        is_lessons = is_courses(code, cell_id)
        self._in_course |= is_lessons
        if not self._setters:
            return
        for name in bound_names(plain_python(code)) & self._setters.keys():
            self._answered_in.pop(name, None)
            if is_lessons or not self._in_course:
                for scope in self._setters.pop(name).values():
                    if is_lessons and name in scope:
                        scope.keep(name, scope[name])

    def _finish(self, running: _CellRun) -> None:
        shell, scope, notebook = self._shell, running.scope, running.scope.notebook
        shell.user_module, shell.user_ns, self._running = running.module, notebook, None
        if self._transformer in shell.ast_transformers:
            shell.ast_transformers.remove(self._transformer)
        np.set_printoptions(**running.printing)
        kept = []
        for name, value in scope.private().items():
            if value is sys.exit or (name in notebook and alike(value, notebook[name])):
                if name not in scope.assigned:
                    scope.drop(name)
            else:
                scope.share(name)  # as := within a comprehension is like `global`
                kept += [name] * (name in scope.private())
        if kept:
            _explain(kept)

    def _claim(self, answers: set[str], cell_id: str | None, scope: Scope, name: str) -> bool:
        is_open = self._is_open(name, answers, scope.notebook)
        if is_open:
            self._setters.setdefault(name, {})[id(scope)] = scope
            self._answered_in[name] = cell_id
        return is_open

    def _is_open(self, name: str, answers: set[str], notebook: dict[str, Any]) -> bool:
        """Whether an exercise may set this name for the whole notebook."""
        ipythons = name[:2] == "__" or (name[0] == "_" and name in self._shell.user_ns_hidden)
        if ipythons or name in answers or name in self._setters:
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
