"""`hopfield progress`, from the verdicts in saved notebooks."""

import csv
import json
import shutil

import kernel
import learners
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from hopfield_classroom.course._copies import ORIGINALS
from hopfield_classroom.course._exercises import exercises
from hopfield_classroom.course._progress import report
from hopfield_classroom.exercises import exercises_of

LESSON = "03_capacity.ipynb"
NAMES = [each.name for each in exercises(learners.read(ORIGINALS / LESSON).cells)]


def saved(folder, *verdicts):
    """A copy of one lesson, whose first exercises were answered and got these verdicts."""
    folder.mkdir(parents=True, exist_ok=True)
    notebook = learners.read(ORIGINALS / LESSON)
    for each, verdict in zip(exercises(notebook.cells), verdicts, strict=False):
        cell = notebook.cells[each.place]
        cell.source = f"raise SystemExit\n{cell.source}"
        shown = new_output("display_data", {"text/plain": f"{verdict}. Because."})
        cell.outputs = [shown] if verdict else []
    nbformat.write(notebook, folder / LESSON)
    return folder


def test_a_learner_sees_each_exercise(tmp_path):
    lines = report([saved(tmp_path, "Correct", "Not yet", None)], None).splitlines()
    start = next(k for k, line in enumerate(lines) if line.startswith("03 capacity"))
    assert lines[start].endswith(f"1 of {len(exercises_of('capacity'))}")
    states = [line.split("  Exercise")[0].strip() for line in lines[start + 1 : start + 5]]
    assert states == ["solved", "not yet", "not run", "not attempted"]
    assert lines[-1].startswith("Solved 1 of") and "Size a network" in lines[start + 1]


def test_nothing_is_solved_in_the_course_as_it_comes(tmp_path):
    for folder in (ORIGINALS, learners.from_git("notebooks", tmp_path)):
        assert "Solved 0 of" in report([folder], None)


def test_printing_correct_does_not_count_and_a_verdict_goes_to_its_own_exercise(tmp_path):
    printed = new_output("stream", text="Correct. Well done")
    real = new_output("display_data", {"text/plain": "Correct. Yes."})
    real.metadata.hopfield_exercise = NAMES[1]
    cell = new_code_cell("".join(f"cr.check({n!r}, 1)\n" for n in NAMES), outputs=[printed, real])
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "renamed.ipynb")
    assert "solved         Exercise 2" in (said := report([tmp_path], None))
    assert "Solved 1 of" in said


def test_a_class_and_its_table(tmp_path):
    room, table = tmp_path / "class", tmp_path / "marks.csv"
    saved(room / "=1+1", "Correct", "Correct")
    saved(room / "Zoë, B" / "hopfield-course", "Correct")
    saved(room / "Zoë, B" / "hopfield-course" / "backups", "Correct", "Correct", "Correct")
    (saved(room / "damaged", "Correct") / "01_energy.ipynb").write_text('{"cells": [')
    (room / "empty").mkdir()
    said = report([room], table)
    shutil.copy(ORIGINALS / LESSON, room)
    assert set(said.splitlines()) < set(report([room], table).splitlines())
    (room / LESSON).unlink()
    assert said.replace("marks.csv", "") == report(sorted(room.iterdir()), table).replace(
        "marks.csv", ""
    )
    assert "damaged: 01_energy.ipynb is damaged" in said
    with table.open(encoding="utf-8-sig") as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    solved = {name: row["03_capacity (of 4)"] for name, row in rows.items()}
    assert solved == {"'=1+1": "2", "Zoë, B": "1", "damaged": "1", "empty": ""}
    assert rows["damaged"]["01_energy (of 5)"] == "" and not rows["Zoë, B"]["problems"]


def test_folders_of_one_name_are_told_apart(tmp_path):
    folders = [saved(tmp_path / name / "course", "Correct") for name in ("first", "second")]
    assert [line.split()[0] for line in report(folders, None).splitlines()[2:]] == [
        "first",
        "second",
    ]


@pytest.mark.parametrize(
    "cells",
    [
        None,
        [3],
        [{}],
        [{"cell_type": "code", "source": 5}],
        [{"cell_type": "code", "source": "", "metadata": {}, "outputs": [1]}],
    ],
)
def test_json_of_the_wrong_shape_costs_only_itself(tmp_path, cells):
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}
    (saved(tmp_path, "Correct") / "odd.ipynb").write_text(json.dumps(notebook))
    said = report([tmp_path], None)
    assert "Solved 1 of" in said and "odd.ipynb is damaged" in said


def test_mistakes(tmp_path):
    with pytest.raises(ValueError, match="no notebooks"):
        report([tmp_path], None)
    with pytest.raises(ValueError, match="overwritten"):
        report([ORIGINALS], shutil.copy(ORIGINALS / LESSON, tmp_path / LESSON))


def test_require_goes_by_the_best_check_or_else_by_the_answers_name():
    with kernel.kernel() as run:
        run("import hopfield_classroom as cr")
        require = "cr.require('own_data.degree')"
        assert "Not attempted" in run(require)
        assert not run(f"kilometres = 56\n{require}")
        assert "AssertionError" in run(f"cr.check('own_data.degree', 111)\n{require}")
        assert "AssertionError" not in run(f"cr.check('own_data.degree', 56)\n{require}")
        assert "AssertionError" not in run(f"cr.check('own_data.degree', ...)\n{require}")
