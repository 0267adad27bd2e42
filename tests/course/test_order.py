"""A learner may run any cell of a lesson again in any order, and skip what goes deeper."""

import ast
import re
import symtable
from collections import defaultdict
from pathlib import Path

import lesson_times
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


@each_notebook
def test_the_main_path_takes_its_stated_time_and_needs_nothing_deeper(path):
    cells = nbformat.read(path, as_version=4).cells
    assert sum(lesson_times.statement(cells) in cell.source for cell in cells) == 1
    assert lesson_times.times(cells)[0] <= 45

    pieces = list(lesson_times.pieces(cells))
    main = [piece for piece in pieces if not piece.deeper]
    code = [piece.text for piece in main if piece.cell.cell_type == "code"]
    solutions = [each.solution for each in exercises([piece.cell for piece in main])]
    assert solutions and sum(text.count("@cr.live(") for text in code) >= 2
    deeper = [p.text for p in pieces if p.deeper and p.cell.cell_type == "code"]
    only_deeper = set().union(*map(bound_names, deeper)) - set().union(*map(bound_names, code))
    assert set().union(*map(needs, code + solutions)) & only_deeper == set()

    # The text may point ahead to a part that goes deeper, but never lean back on one.
    passed = set()
    for piece in pieces:
        if piece.deeper and (number := re.match(r"(?:Exercise )?\d+", piece.section)):
            passed.add(number[0].lower() if "E" in number[0] else f"section {number[0]}")
        elif not piece.deeper and piece.section != "Sources":
            text = " ".join(piece.text.lower().split())
            assert [name for name in passed if name in text] == [], piece.section


def test_the_rule_for_times_on_a_lesson_made_to_measure():
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text("## 1. One\n" + "word " * 297 + "$$ E $$"),  # 2 + 1
        code("@cr.live(\n" + "x\n" * 29),  # 2 + 3
        text("### Going deeper: Two"),
        code("cr.check(\n" + "x\n" * 9),  # 4 + 1
        text("### Three"),
        code("cr.figure(\ncr.table(", metadata={"tags": ["hide-input"]}),  # 1 + 1
    ]
    assert lesson_times.times(cells) == (10, 5)
