"""What each lesson says of itself in `metadata["hopfield"]`, as docs/contributing.md sets out."""

import json
import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from hopfield_classroom.course import _notebooks as notebooks
from hopfield_classroom.course._copies import lessons, number
from hopfield_classroom.course._exercises import exercises

Test = Callable[[Any], bool]
Shapes = dict[str, tuple[Test, str]]  # for each key, a test of its value, and that in words


class Lesson(NamedTuple):
    path: Path
    notebook: NotebookNode

    @property
    def number(self) -> str:
        return number(self.path)

    @property
    def is_appendix(self) -> bool:
        return not self.number.isdigit()

    @property
    def title(self) -> str:
        """The first heading, such as "01 · Energy"."""
        return self.notebook.cells[0].source.partition("\n")[0].removeprefix("# ").strip()

    @property
    def about(self) -> dict[str, Any]:
        return self.notebook.metadata["hopfield"]


def site_setting(notebook: NotebookNode, key: str) -> dict[str, Any]:
    return notebook.metadata["hopfield"].get("site", {}).get(key, {})


def by_figure(course: list[Lesson], key: str) -> dict[str, Any]:
    """All the lessons' `grids` or `asked`, under names such as "01_energy.broken"."""
    return {
        f"{lesson.path.stem}.{name}": value
        for lesson in course
        for name, value in site_setting(lesson.notebook, key).items()
    }


def plans(course: list[Lesson]) -> dict[str, list[dict[str, Any]]]:
    """The grids by figure. Values are kept as text, since JupyterLab gives each item a line."""
    return {
        figure: [{name: _stride_or_values(block[name]) for name in block} for block in blocks]
        for figure, blocks in by_figure(course, "grids").items()
    }


def _stride_or_values(choice: int | str) -> int | list[Any]:
    if isinstance(choice, int):
        return choice
    words = (word.strip() for word in choice.split(","))
    return [json.loads(w) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", w) else w for w in words]


def read_course(folder: Path) -> list[Lesson]:
    """The lessons in order. A fault in one's metadata is a ValueError that names it."""
    course: list[Lesson] = []
    for path in lessons(folder):
        lesson = Lesson(path, notebooks.read(path))
        try:
            _check_entries(lesson, is_first=not course)
            _check_place(lesson, course)
            _check_figures(lesson.notebook)
        except ValueError as error:
            raise ValueError(f"{path.name}: {error}") from None
        course.append(lesson)
    return course


def _is_line(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\n" not in value


def _is_choice(value: Any) -> bool:
    return (type(value) is int and value > 0) or _is_line(value)


def _list_of(test: Test) -> Test:
    return lambda value: isinstance(value, list) and all(map(test, value))


def _dict_of(test: Test) -> Test:
    return lambda value: isinstance(value, dict) and all(map(test, value.values()))


_ENTRIES: Shapes = {
    "question": (_is_line, 'a line of text, such as "How many patterns can it hold?"'),
    "needs": (_list_of(_is_line), 'a list of lessons, such as ["03", "05"] or []'),
    "part": (_is_line, 'the name of a part, such as "Better memories"'),
    "projector": (_is_line, 'a line of text, such as "The landscape (§6)"'),
    "teaser": (_is_line, 'a line of text, such as "How can noise help?"'),
    "site": (lambda value: isinstance(value, dict), 'like {"grids": …, "wording": …}'),
}
_SITE: Shapes = {
    "grids": (
        _dict_of(_list_of(_dict_of(_is_choice))),
        'like {"recall": [{"damage": 2, "T": "0, 0.5"}]}, with a stride or values for a control',
    ),
    "asked": (_dict_of(_list_of(_is_line)), 'like {"recall": ["damage=0.50 T=0.5"]}'),
    "arrays": (_list_of(_is_line), 'a list of names, such as ["five"]'),
    "draws": (lambda value: value is True, "true"),
    "notebook_only": (_dict_of(_is_line), 'like {"phases.hottest": "its check uses SciPy"}'),
    "wording": (
        _dict_of(lambda value: isinstance(value, str)),
        'like {"Draw a lesion.": "Choose a lesion."}',
    ),
}


def _check_entries(lesson: Lesson, is_first: bool) -> None:
    if not (lesson.notebook.cells and re.fullmatch(rf"{lesson.number} · .+", lesson.title)):
        raise ValueError(f'its first line must be a heading such as "# {lesson.number} · Title".')
    required = ["question", "needs", "projector", *["part"] * (not is_first)]
    required = ["question", "needs", "part"] if lesson.is_appendix else required
    if not isinstance(lesson.notebook.metadata.get("hopfield"), dict):
        raise ValueError(f'its metadata needs an entry "hopfield", with {", ".join(required)}.')
    _check_shapes("hopfield", lesson.about, _ENTRIES)
    _check_shapes("hopfield.site", lesson.about.get("site", {}), _SITE)
    for key in required:
        if key not in lesson.about:
            raise ValueError(f"hopfield.{key} is missing. It must be {_ENTRIES[key][1]}.")


def _check_shapes(where: str, given: dict[str, Any], shapes: Shapes) -> None:
    for key, value in given.items():
        if key not in shapes:
            raise ValueError(f'{where} has an unknown key "{key}". {_choices(key, shapes)}')
        test, shape = shapes[key]
        if not test(value):
            raise ValueError(f"{where}.{key} must be {shape}.")


def _check_place(lesson: Lesson, earlier: list[Lesson]) -> None:
    if earlier and earlier[-1].number == lesson.number:
        raise ValueError(f"{earlier[-1].path.name} has the same number.")
    for need in lesson.about["needs"]:
        if need not in (each.number for each in earlier):
            exists = need in map(number, lessons(lesson.path.parent))
            fault = "does not come before it" if exists else "is no lesson's two-digit number"
            raise ValueError(f'hopfield.needs has "{need}", which {fault}.')
    part, parts = lesson.about.get("part", ""), [each.about.get("part", "") for each in earlier]
    if part in parts and part != parts[-1]:
        raise ValueError(
            f'hopfield.part is "{part}", but {earlier[-1].path.name} is in "{parts[-1]}". '
            "A part's lessons must follow each other."
        )
    if part not in parts and (alike := get_close_matches(part, parts, cutoff=0.9)):
        raise ValueError(f'hopfield.part is "{part}", but an earlier lesson has "{alike[0]}".')


def _check_figures(notebook: NotebookNode) -> None:
    figures = [
        name
        for cell in notebook.cells
        for name in re.findall(r"(?ms)^@cr\.live\(.*?^def (\w+)", cell.source)
    ]
    for key in ("grids", "asked"):
        for name in site_setting(notebook, key):
            if name not in figures:
                raise ValueError(
                    f'hopfield.site.{key} has "{name}", which is no live figure\'s function. '
                    + _choices(name, figures)
                )
    names = [each.name for each in exercises(notebook.cells)]
    for name in site_setting(notebook, "notebook_only").keys() - names:
        raise ValueError(f'hopfield.site.notebook_only has "{name}". {_choices(name, names)}')
    for name in site_setting(notebook, "grids"):
        if not site_setting(notebook, "asked").get(name):
            raise ValueError(
                f'"{name}" has a grid, so hopfield.site.asked must list the settings of it that '
                "the text asks the reader to try."
            )


def _choices(given: str, known: Collection[str]) -> str:
    close = get_close_matches(given, list(known))
    return f'Did you mean "{close[0]}"?' if close else f"Choose from: {', '.join(known)}."
