"""A lesson as homework: a version for students, and the source from which nbgrader marks it."""

import copy
import re
import shlex
from pathlib import Path

from nbformat import NotebookNode, v4

from . import _editions as editions
from . import _notebooks as notebooks
from ._copies import ORIGINALS, lessons
from ._exercises import check_calls, exercises, is_solution
from ._prose import without_links

_CONFIG = """c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "hopfield"
c.ClearSolutions.code_stub = {"python": ""}  # each answer's cell keeps its own ...
c.ExecutePreprocessor.timeout = 300  # seconds for a cell, which may have to compile the package
"""
_HANDING_IN = (
    "**Homework.** Answer each exercise in its own cell, and run it until it says *Correct*. "
    "Each is worth one point. Then press ▶▶, save, and hand in this file under the same name."
)
_MARKED_HERE = "# The answer above is marked here. Leave this cell in its place."
_CHECK_LINE = re.compile(r"(?m)^cr\.check\(")


def assign(lesson: Path, folder: Path) -> str:
    """Write both versions into `folder`, laid out as nbgrader's course, and say what comes next."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the homework.")
    notebook, title = notebooks.read(lesson), re.sub(r"[^\w-]", "_", lesson.stem)
    name = f"homework_{title}.ipynb"
    source, students = folder / "source" / title / name, folder / "students" / name
    versions = {source: _version(notebook, True), students: _version(notebook, False)}
    count = sum(
        cell.metadata.get("nbgrader", {}).get("points", 0) for cell in versions[source].cells
    )
    if not count:
        raise ValueError(f"{lesson.name} has no exercises with their solutions beneath them.")
    files = {path: notebooks.as_bytes(version) for path, version in versions.items()}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise ValueError(f"{path} exists, and differs. Move it away, or name another folder.")
    if not (folder / "nbgrader_config.py").exists():
        files[folder / "nbgrader_config.py"] = _CONFIG.encode()
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        notebooks.save(path, content)
    return (
        f"Hand out {students}\n"
        f"It has {count} exercise{'s' * (count > 1)} and no solutions. Put each student's file in\n"
        f"    {folder / 'submitted' / 'NAME' / title / name}\n"
        "and mark them all with nbgrader:\n"
        f"    cd {shlex.quote(str(folder))}\n"
        f"    nbgrader generate_assignment {title}\n"
        f"    nbgrader autograde {title}\n"
        "    nbgrader export"
    )


def _version(lesson: NotebookNode, solved: bool) -> NotebookNode:
    notebook = copy.deepcopy(lesson)
    set_here = {each.place: each for each in exercises(lesson.cells) if each.solution}
    last = {each.name: place for place, each in set_here.items()}
    cells = []
    for place, cell in enumerate(notebook.cells):
        cell.metadata.pop("slideshow", None)  # the deck gives away answers
        cell.metadata.pop("nbgrader", None)
        exercise = set_here.get(place)
        if exercise and last[exercise.name] == place:
            cells += _answer_and_test(cell, exercise.name, solved and exercise.solution)
        elif cell.cell_type == "markdown" and not is_solution(cell.source):
            cell.source = without_links(cell.source)
            cells.append(cell)
        elif cell.cell_type != "markdown" and not check_calls(cell.source):
            cells.append(cell)
    cells.insert(min(3, len(cells)), v4.new_markdown_cell(_HANDING_IN))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    notebook.cells, notebook.nbformat_minor = cells, 5
    notebook.metadata.pop("hopfield_edition", None)
    return notebook


def _answer_and_test(
    cell: NotebookNode, name: str, solution: str | bool | None
) -> list[NotebookNode]:
    """An exercise's cell, without any answer that the teacher tried there, and its test."""
    text = cell.source if editions.is_untouched(cell) else _blank(name)
    test = _MARKED_HERE
    if solution:
        start = [*_CHECK_LINE.finditer(text)][-1].start()
        filled = f"### BEGIN SOLUTION\n{str(solution).rstrip()}\n### END SOLUTION\n"
        text = f"{text[:start].rstrip()}\n{filled}{text[start:]}"
        test += f"\n### BEGIN HIDDEN TESTS\ncr.require({name!r})\n### END HIDDEN TESTS"
    key = name.replace(".", "-")
    common = {"schema_version": 3, "task": False}
    answer = {"grade_id": f"{key}-answer", "grade": False, "solution": True, "locked": False}
    marking = {"grade_id": key, "grade": True, "solution": False, "locked": True, "points": 1}
    fixed = {"deletable": False, "editable": False}
    return [
        v4.new_code_cell(text, metadata={"nbgrader": answer | common, "deletable": False}),
        v4.new_code_cell(test, metadata={"nbgrader": marking | common, **fixed}),
    ]


def _blank(name: str) -> str:
    for path in lessons(ORIGINALS):
        cells = notebooks.read(path).cells
        for exercise in exercises(cells):
            if exercise.name == name and editions.is_untouched(cells[exercise.place]):
                return str(cells[exercise.place].source)
    raise ValueError(
        f"The course has no unanswered exercise {name!r}. In a checkout, move your answers out of "
        "notebooks/ with `make lab`, which says how."
    )
