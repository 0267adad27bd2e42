"""A lesson's own code, run with other seeds and sizes. The `lesson` fixture makes these."""

import ast
import contextlib
import io
from functools import cache
from types import SimpleNamespace

import nbformat

from hopfield_classroom._cell_code import bound_names, checks, plain_python
from hopfield_classroom.course._copies import ORIGINALS, find_lesson
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure
from hopfield_core.experiments import measure
from tools.site.needs import changed_in_place, needs

PLANTED = {}  # faults that the next lessons get, as edits, by the lesson's number


def mean(trial, *settings, repeats):
    return measure(trial, *settings, repeats=repeats, seed=0).mean


@cache
def _code_cells(number):
    cells = nbformat.read(find_lesson(number, ORIGINALS), 4).cells
    code = (cell.source for cell in cells if cell.cell_type == "code")
    return [plain_python(source) for source in code if not checks(source)]


@cache
def _statements(cell):
    """Each statement's code, the names that it sets or changes, and those that it reads."""
    found = []
    for node in ast.parse(cell).body:
        code, changed = ast.unparse(node), set(changed_in_place(node))
        is_final = isinstance(node, ast.Assign | ast.FunctionDef | ast.Import | ast.ImportFrom)
        sets = bound_names(code)
        found.append((code, sets | changed, sets if is_final else set(), needs(code) | changed))
    return found


class Lesson:
    """Any name of the notebook's is an attribute. Only the statements that it needs are run.

    `edits` maps text that occurs once in the code to what stands in its place, and `given` names
    keep these values whatever the notebook assigns to them.
    """

    def __init__(self, number, edits, given):
        cells = _code_cells(number)
        for old, new in (PLANTED.get(number, {}) | edits).items():
            if (count := sum(cell.count(old) for cell in cells)) != 1:
                raise LookupError(f"Lesson {number} has {old!r} {count} times.")
            cells = [cell.replace(old, new) for cell in cells]
        self._cells, self._given, self._done = cells, given, set()
        self._steps = [(k, *step) for k, cell in enumerate(cells) for step in _statements(cell)]
        if unknown := given.keys() - set().union(*(step[2] for step in self._steps)):
            raise LookupError(f"Lesson {number} does not set {unknown}.")
        self._names = {"__name__": "__lesson__", **given}

    def __getattr__(self, name):
        self._run({name}, [], len(self._steps))
        if name not in self._names:
            raise AttributeError(f"The lesson does not set {name}.")
        return self._names[name]

    def cell(self, text):
        """Run the one cell that holds `text`. Give the names as it leaves them, and its `text`."""
        (place,) = [k for k, cell in enumerate(self._cells) if text in cell]
        steps = [j for j, step in enumerate(self._steps) if step[0] == place]
        self._done -= set(steps)
        printed = self._run(set(), steps, steps[-1] + 1)
        return SimpleNamespace(**self._names | {"text": printed})

    def frame(self, name, **settings):
        """A live figure's `axes`, and the `text` beneath it, with its controls so set."""
        if not any(figure.draw is self._names.get(name) for figure in on_page(LiveFigure)):
            self.cell(f"def {name}(")
        figure = on_page(LiveFigure)[-1]
        for _ in range(2):  # a film of a new length moves its own control
            figure.set(settings)
        if figure.button or not settings:
            figure.redraw()
        if figure.error:
            raise figure.error
        if any(figure.controls[key].source.value != value for key, value in settings.items()):
            raise ValueError(f"The controls of {name} do not reach {settings}.")
        text = f"{figure.picture.caption}\n{figure.picture.printed}".strip()
        return SimpleNamespace(axes=figure.sheet.axes, text=text)

    def _run(self, wanted, chosen, end):
        needed, printed = [], io.StringIO()
        for j in reversed(range(end)):
            _, _, touches, settles, reads = self._steps[j]
            if j in chosen or (touches & wanted) - self._given.keys():
                needed.append(j)
                wanted = (wanted - settles) | reads
        for j in reversed([j for j in needed if j not in self._done]):
            with contextlib.redirect_stdout(printed if j in chosen else io.StringIO()):
                exec(self._steps[j][1], self._names)
            self._names |= self._given
            self._done.add(j)
        return printed.getvalue()
