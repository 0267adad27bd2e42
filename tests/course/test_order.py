"""After one full run, a learner may run any cell of a lesson again, in any order."""

import ast
import symtable
from collections import defaultdict
from pathlib import Path

import nbformat
import pytest

from hopfield_core.classroom.exercises import answer_names
from hopfield_core.classroom.exercises._protection import CHECK, bound_names
from hopfield_core.course._exercises import exercises

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def globals_read(table, within_function=False):
    """Each global that code reads, and whether it is read only when some function is called."""
    for symbol in table.get_symbols():
        if symbol.is_referenced() and (symbol.is_global() or table.get_type() == "module"):
            yield symbol.get_name(), within_function
    for child in table.get_children():
        at_once = child.get_name() in ("listcomp", "dictcomp", "setcomp", "genexpr", "lambda")
        yield from globals_read(child, within_function or not at_once)


def needs(source):
    """The globals that a cell takes from elsewhere, or that its functions read later on."""
    needed, bound = set(), set()
    for statement in ast.parse(source).body:
        text = ast.unparse(statement)
        own = bound_names(text)
        for name, later in globals_read(symtable.symtable(text, "cell", "exec")):
            feeds_itself = isinstance(statement, ast.Assign | ast.AugAssign) and name in own
            if later or name not in bound | own or (feeds_itself and name not in bound):
                needed.add(name)
        bound |= own
    return needed


def ambiguous(lesson, others=()):
    """The names that are needed across cells, though several cells set them."""
    setters = defaultdict(int)
    for source in lesson:
        for name in bound_names(source):
            setters[name] += 1
    return {name for source in (*lesson, *others) for name in needs(source) if setters[name] > 1}


def parts(path):
    cells = nbformat.read(path, as_version=4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    return [source for source in code if not CHECK.search(source)], list(exercises(cells))


@each_notebook
def test_a_name_that_cells_share_is_set_by_one_cell_only(path):
    lesson, set_exercises = parts(path)
    assert ambiguous(lesson, [each.solution for each in set_exercises]) == set()


@each_notebook
def test_the_lesson_never_uses_the_name_of_an_answer(path):
    lesson, set_exercises = parts(path)
    used = set().union(*map(bound_names, lesson), *map(needs, lesson))
    assert [each.name for each in set_exercises if answer_names(each.name) & used] == []


def test_a_planted_second_meaning_is_found():
    assert ambiguous(["N = 25", "print(N)", "for N in (1, 2): print(N)"]) == {"N"}
    assert ambiguous(["N = 25\ndef f(): return N", "N = 3"]) == {"N"}
    assert ambiguous(["rows = []\nprint(rows)", "rows = [1]\nprint(rows)"]) == set()
