"""Which exercises are solved, going by the verdicts that are saved in notebooks."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from nbformat import NotebookNode

from .._outputs import CHECKED
from ..readers.writing import csv_bytes
from . import _editions as editions
from . import _notebooks as notebooks
from ._copies import BACKUPS, ORIGINALS, lessons
from ._exercises import checked, titles

_STATES = ("not attempted", "not run", "not yet", "solved")  # of several, the last one counts
_MAX_DEPTH = 4

Syllabus = dict[str, dict[str, str]]  # the titles of each lesson's exercises, by their names


@dataclass
class Learner:
    name: str
    states: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)  # the lessons whose notebooks are damaged

    def solved(self, exercises: dict[str, str]) -> int:
        return sum(self.states.get(name) == "solved" for name in exercises)


def report(folders: Sequence[Path], csv: Path | None) -> str:
    """One learner's exercises, or a class's table. A folder of copies counts as a class."""
    if csv and csv.suffix == ".ipynb":
        raise ValueError(f"{csv} would be overwritten. Give --csv a name such as progress.csv.")
    if csv and not csv.parent.is_dir():
        raise ValueError(f"There is no folder {csv.parent} for the CSV file.")
    folders = list(dict.fromkeys(folders))
    if len(folders) == 1 and not any(_notebooks_in(folders[0])):
        raise ValueError(f"There are no notebooks in {folders[0]}.")
    loose = []
    if len(folders) == 1 and (students := _students_in(folders[0])):
        loose, folders = sorted(folders[0].glob("[!.]*.ipynb")), students
    syllabus = {path.stem: titles(notebooks.read(path).cells) for path in lessons(ORIGINALS)}
    learners = [_learner(*each, syllabus) for each in zip(_names(folders), folders, strict=True)]
    lines = _table(learners, syllabus) if learners[1:] else _listing(learners[0], syllabus)
    lines += [f"{each.name}: {problem}" for each in learners for problem in each.problems]
    lines += [f"{path.name} is in no student's folder, and was not counted." for path in loose]
    if csv:
        notebooks.save(csv, csv_bytes(_rows(learners, syllabus)))
        lines.append(f"Wrote {csv}.")
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _students_in(folder: Path) -> list[Path]:
    """The folders within a class's folder, or none if it is one learner's copy."""
    inside = sorted(filter(_is_searched, folder.iterdir())) if folder.is_dir() else []
    filled = sum(any(_notebooks_in(each)) for each in inside)
    is_class = not any(folder.glob("*.ipynb")) or (filled > 1 and len(lessons(folder)) < 2)
    return inside if is_class else []


def _is_searched(folder: Path) -> bool:
    hidden = folder.name.startswith((".", "__")) or folder.name == BACKUPS
    return not hidden and os.path.isdir(folder) and not os.path.exists(folder / "pyvenv.cfg")


def _notebooks_in(folder: Path, depth: int = _MAX_DEPTH) -> Iterator[Path]:
    if os.path.isfile(folder):
        yield folder
    for path in sorted(folder.glob("[!.]*")) if os.path.isdir(folder) else ():
        if path.suffix == ".ipynb":
            yield path
        elif depth and _is_searched(path):
            yield from _notebooks_in(path, depth - 1)


def _names(folders: Sequence[Path]) -> list[str]:
    """What tells the folders apart, as ada and bo do in ada/course and bo/course."""
    parts = [folder.parts for folder in folders]
    if len({each[-1] for each in parts}) == len(parts):
        return [each[-1] for each in parts]
    start = _shared(parts)
    end = _shared([each[start:][::-1] for each in parts])
    return ["/".join(each[start : len(each) - end] or each[-1:]) for each in parts]


def _shared(paths: Sequence[tuple[str, ...]]) -> int:
    """How many parts the paths begin with in common."""
    return len(list(takewhile(lambda parts: len(set(parts)) == 1, zip(*paths, strict=False))))


def _learner(name: str, folder: Path, syllabus: Syllabus) -> Learner:
    learner, paths = Learner(name), list(_notebooks_in(folder))
    if not paths:
        learner.problems.append("there are no notebooks." if folder.exists() else "no such folder.")
        learner.unread.update(syllabus)
    attempts: dict[str, set[Path]] = {}
    for path in paths:
        try:
            for cell in notebooks.read(path).cells:
                for exercise, state in _states(cell).items():
                    earlier = learner.states.get(exercise, state)
                    learner.states[exercise] = max(state, earlier, key=_STATES.index)
                    if state != _STATES[0]:
                        attempts.setdefault(exercise, set()).add(path)
        except ValueError as error:
            learner.problems.append(str(error))
            learner.unread.update(lesson for lesson in syllabus if lesson in path.name)
    if len(shared := max(attempts.values(), key=len, default=set())) > 1:
        learner.problems.append(
            f"{len(shared)} notebooks answer the same exercise, and the best counts. If they are "
            "different people's, name each file or give each a folder."
        )
    return learner


def _states(cell: NotebookNode) -> dict[str, str]:
    if cell.cell_type != "code":
        return {}
    names = checked(cell)
    states = dict.fromkeys(names, "not attempted" if editions.is_untouched(cell) else "not run")
    verdicts = []
    for output in cell.outputs:
        data, metadata = output.get("data"), output.get("metadata")
        text = str(data.get("text/plain")) if isinstance(data, dict) else ""
        found = re.match(r"(Correct|Not yet|Not attempted)\. ", text)
        if output.get("output_type") == "error":
            states |= {name: "not yet" for name in names if states[name] == "not run"}
        elif found and output.get("output_type") == "display_data":
            verdicts.append((metadata.get(CHECKED) if isinstance(metadata, dict) else "", found[1]))
    for k, (name, verdict) in enumerate(verdicts):
        # A verdict that does not name its exercise goes by its place among the cell's checks.
        name = str(name or "".join(names[min(k, len(names) - 1) :][:1]))
        if verdict != "Not attempted":
            states[name] = "solved" if verdict == "Correct" else "not yet"
    return states


def _listing(learner: Learner, syllabus: Syllabus) -> list[str]:
    lines = []
    for lesson, exercises in syllabus.items():
        count = _count(learner, lesson, exercises)
        lines.append(
            f"{lesson.replace('_', ' '):28}"
            + (f"{count} of {len(exercises)}" if count != "" else "cannot be read")
        )
        states = [learner.states.get(name, _STATES[0]) for name in exercises]
        if set(states) != {_STATES[0]}:
            lines += [f"    {a:15}{b}" for a, b in zip(states, exercises.values(), strict=True)]
    solved, total = sum(map(learner.solved, syllabus.values())), sum(map(len, syllabus.values()))
    return [*lines, f"Solved {solved} of {total}, going by the verdicts that were last saved."]


def _count(learner: Learner, lesson: str, exercises: dict[str, str]) -> int | str:
    return learner.solved(exercises) or ("" if lesson in learner.unread else 0)


def _rows(learners: Sequence[Learner], syllabus: Syllabus) -> list[list[object]]:
    headings = [f"{lesson} (of {len(exercises)})" for lesson, exercises in syllabus.items()]
    total = sum(map(len, syllabus.values()))
    rows: list[list[object]] = [["name", *headings, f"total (of {total})", "problems"]]
    for each in learners:
        counts = [_count(each, *lesson) for lesson in syllabus.items()]
        solved = sum(map(each.solved, syllabus.values()))
        rows.append([each.name, *counts, solved, " ".join(each.problems)])
    return rows


def _table(learners: Sequence[Learner], syllabus: Syllabus) -> list[str]:
    sizes = list(map(len, syllabus.values()))
    rows: list[list[object]] = [["Lesson", *(lesson[:2] for lesson in syllabus), "all"]]
    rows += [["Exercises", *sizes, sum(sizes)]]
    rows += [row[:-1] for row in _rows(learners, syllabus)[1:]]
    width = max(len(str(row[0])) for row in rows)
    return [
        f"{name!s:{width}}" + "".join(f"{str(count) or '?':>4}" for count in counts)
        for name, *counts in rows
    ]
