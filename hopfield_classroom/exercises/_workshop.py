"""A learner's own library: her functions where they have passed, and ours in the gaps."""

import builtins
import dis
import inspect
import os
import re
import sys
from collections.abc import Iterable
from functools import cache, partial
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from IPython.core.getipython import get_ipython

from hopfield_core import _advice as advice
from hopfield_core import _checks as check

from .._cell_code import plain_python
from .._colours import GREEN, GREY, ORANGE
from .._names import instructions
from .._remarks import remark
from . import _library as library
from ._finding import exercises_of, lessons
from ._kinds import Verdict
from ._steps import Step

_YOURS = "this step is for you to build"


class _Linked(NamedTuple):
    function: Any
    uses: list[str]  # the earlier steps that it calls
    packages: set[str]
    code: list[str]  # the statements that define it, with all that they need


class _Earlier(SimpleNamespace):
    """What `mine` means within a step."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"A step can call only earlier ones, and {_YOURS}")


class Workshop:
    """The steps of a workshop or a project, as attributes. `workshop` makes one.

    `ours` has the course's own version of each, whatever the learner has done.
    """

    def __init__(self, steps: dict[str, Step]) -> None:
        self._steps, self._cells = steps, list[str]()
        self.ours = sys.modules[next(iter(steps.values())).right.__module__]
        source = [inspect.getsource(self.ours)]
        self._ours = {name: self._link(name, step.right, source) for name, step in steps.items()}
        self._hers: dict[str, _Linked] = {}
        if shell := get_ipython():
            shell.events.register("pre_run_cell", lambda cell: self._cells.append(cell.raw_cell))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._steps:
            advised = advice.for_option(name, vars(self).get("_steps", ()))
            raise AttributeError(f"There is no step called {name!r}.{advised}")
        return self._in_use(name).function

    def __dir__(self) -> list[str]:
        return [*self._steps, "ours", "save", "whose"]

    def whose(self, *steps: str) -> str:
        """A sentence on whose code these steps run, with the earlier ones that they call."""
        used = self._needed(check.option("The step", name, self._steps) for name in steps)
        hers = _listed([name for name in used if name in self._hers])
        if not (ours := [name for name in used if name not in self._hers]):
            return f"Made with your own {hers}."
        until = "stand in until yours pass" if len(ours) > 1 else "stands in until yours passes"
        return f"Made with {f'your {hers}, and ' * bool(hers)}our {_listed(ours)}, which {until}."

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write all the steps to one Python file, unless none is yours or you have edited it."""
        if not self._hers:
            return remark("Nothing to save yet", "No step of yours passes its check now.", GREY)
        parts = {name: self._in_use(name).code for name in self._steps}
        try:
            text = library.text(parts, set(self._hers), self.ours)
            library.try_alone(text, {name: self._steps[name] for name in self._hers})
            library.write(path, text, self._steps, self._hers)
        except (ValueError, OSError) as error:
            return remark("Not saved", str(error), ORANGE)
        ours = [name for name in self._steps if name not in self._hers]
        whose = f"Ours stands in for {_listed(ours)}." if ours else "Every step in it is yours."
        if packages := library.packages(text):
            whose += f" Besides NumPy, it needs {_listed(packages)}."
        return remark("Saved", f"{os.fspath(path)} passes the checks by itself. {whose}", GREEN)

    def _in_use(self, name: str) -> _Linked:
        return self._hers.get(name) or self._ours[name]

    def _call(self, name: str, /, *arguments: Any, **keywords: Any) -> Any:
        return self._in_use(name).function(*arguments, **keywords)

    def _needed(self, names: Iterable[str]) -> list[str]:
        found = set(names)
        for name in reversed(self._steps):
            found.update(self._in_use(name).uses if name in found else ())
        return [name for name in self._steps if name in found]

    def _link(self, step: str, function: Any, cells: list[str]) -> _Linked:
        """A copy of a function, in which the name of an earlier step means the one in use.

        It keeps the helpers and constants that it has now, whatever later cells do to their names.
        """
        earlier = list(self._steps)[: list(self._steps).index(step)]
        module = getattr(function, "__module__", None)
        names: dict[str, Any] = {"__name__": module, "__builtins__": builtins}
        packages, mentioned = set[str](), set[str]()
        calls = {name: partial(self._call, name) for name in earlier}

        def link(value: Any) -> Any:
            if value is self:
                return _Earlier(**calls)
            home = value.__name__ if isinstance(value, ModuleType) else None
            packages.add(str(home or getattr(value, "__module__", "")).partition(".")[0])
            if not isinstance(value, FunctionType) or value.__globals__["__name__"] != module:
                return value
            for each in instructions(value.__code__):
                name = each.argval
                if each.opcode in dis.hasname:
                    mentioned.add(name)
                if each.opname == "IMPORT_NAME":
                    packages.add(name.partition(".")[0])
                elif _is_global(each) and name not in names:
                    if name in earlier:
                        names[name] = calls[name]
                    elif name in value.__globals__:
                        names[name] = None  # it may call itself
                        names[name] = link(value.__globals__[name])
            twin = FunctionType(value.__code__, names, None, value.__defaults__, value.__closure__)
            twin.__kwdefaults__ = value.__kwdefaults__
            return twin

        cells = [re.sub(rf"\bmine\.(?=(?:{'|'.join(earlier)})\b)", "", cell) for cell in cells]
        called = getattr(function, "__name__", step)
        if called != step and getattr(function, "__globals__", {}).get(called) is function:
            cells.append(f"{step} = {called}")
        linked, code = link(function), library.definition(step, cells, earlier)
        return _Linked(linked, [name for name in earlier if name in mentioned], packages, code)

    def _mark(self, name: str, answer: Any, keep: bool) -> Verdict:
        cells = [plain_python(cell) for cell in self._cells]
        step, linked = self._steps[name], self._link(name, answer, cells)
        status, said = step.mark(linked.function)
        barred = sorted(linked.packages & {*step.barred, "hopfield_classroom"})
        if barred and status != "Not attempted":
            status = "Not yet"
            said = f"Your function uses {barred[0]}, but {_YOURS} without it."
        if keep:
            self._hers.pop(name, None)
            self._hers |= {name: linked} if status == "Correct" else {}
        if status != "Correct":
            return Verdict(status, f"{said} Meanwhile, our {name} stands in for yours.")
        if ours := [each for each in self._needed(linked.uses) if each not in self._hers]:
            said += f" It ran on our {_listed(ours)}, in place of yours."
        return Verdict(status, said.strip())


@cache
def workshop(name: str) -> Workshop:
    """The steps of the workshop or project whose exercises are called "NAME.step".

    With `mine = cr.workshop("classic")`, `mine.hebb` is your `hebb` if its last check said
    "Correct", and ours otherwise. Where a step calls an earlier one by its plain name, it gets
    that same choice, both in its check and as `mine.step`.
    """
    found = exercises_of(check.option("The workshop", name, lessons())).values()
    if not (steps := {each.answer: each for each in found if isinstance(each, Step)}):
        raise ValueError(f"{name!r} is a lesson, and has no steps that build on each other.")
    return Workshop(steps)


def mark_step(exercise: str, step: str, answer: Any, keep: bool = True) -> Verdict:
    """Mark a step. With `keep`, its workshop goes on with the answer if it passes."""
    return workshop(exercise.partition(".")[0])._mark(step, answer, keep)


def note_cells(exercise: str, cells: list[str]) -> None:
    """Where there is no IPython to do so, tell the exercise's workshop what has been run."""
    workshop(exercise.partition(".")[0])._cells = cells


def keep_step(exercise: str, names: dict[str, Any], cells: list[str]) -> None:
    """Take a step that has passed before, unmarked, from the `names` that these cells have set."""
    lesson, _, _ = exercise.partition(".")
    mine, step = workshop(lesson), exercises_of(lesson)[exercise].answer
    mine._hers[step] = mine._link(step, names[step], cells[:])


def _is_global(instruction: dis.Instruction) -> bool:
    return instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME")


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
