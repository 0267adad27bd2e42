"""All that lists the lessons or links them in order, derived from the notebooks.

A table is found by its first row and a count by its sentence, so the pages need no markers.
"""

import copy
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import lesson_times
from lesson_metadata import Lesson, read_course
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

_QUESTIONS = "| Lesson | The question it answers |"
_TIMES = "| Lesson | Main path (min) |"
_ROUTES = "| If you come from |"
_LINKS = re.compile(r"(?m)^(Previous|Next): \[.*\s*\Z")
_SMALL = (  # noqa: SIM905
    "no one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
).split()
_TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
_ROMAN = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]


def stale(root: Path) -> dict[Path, NotebookNode | str]:
    """The notebooks and pages whose derived parts are out of date, each as it should be."""
    course = read_course(root / "notebooks")
    before = [copy.deepcopy(lesson.notebook.cells) for lesson in course]
    numbered = [lesson for lesson in course if not lesson.is_appendix]
    _link(numbered)
    routes = _draw_map(course)
    changed: dict[Path, NotebookNode | str] = {}
    for lesson, cells in zip(course, before, strict=True):
        lesson_times.restate(lesson.notebook.cells)  # the map's words count towards its time
        if lesson.notebook.cells != cells:
            changed[lesson.path] = lesson.notebook
    for name, text in {
        "README.md": _readme((root / "README.md").read_text("utf-8"), course, routes),
        "docs/teaching.md": _teaching((root / "docs/teaching.md").read_text("utf-8"), numbered),
    }.items():
        if text.split() != (root / name).read_text("utf-8").split():
            changed[root / name] = text
    return changed


def _link(course: list[Lesson]) -> None:
    """End each lesson with links to its neighbours."""
    for k, lesson in enumerate(course):
        ways = {"Previous": course[k - 1]} if k else {}
        ways |= {"Next": course[k + 1]} if k + 1 < len(course) else {"Back to the map": course[0]}
        links = " · ".join(f"{way}: [{to.title}]({to.path.name})" for way, to in ways.items())
        last = lesson.notebook.cells[-1]
        if last.cell_type == "markdown" and "<details>" not in last.source:
            last.source = f"{_LINKS.sub('', last.source).rstrip()}\n\n{links}".lstrip()
        else:  # homework leaves a solution out
            unseen = {"slideshow": {"slide_type": "skip"}}
            lesson.notebook.cells.append(new_markdown_cell(links, metadata=unseen))


def _draw_map(course: list[Lesson]) -> str:
    """Rewrite the first lesson's map and its slide. Give the rows of its routes, as they are."""
    name, cells = course[0].path.name, course[0].notebook.cells
    cell = next((cell for cell in cells if _QUESTIONS in cell.source), cells[0])
    rows = _by_part(
        course[1:],
        lambda each: [f"[{each.title}]({each.path.name})", each.about["question"], _needs(each)],
    )
    parts = _in_words(len({each.about["part"] for each in course[1:] if not each.is_appendix}))
    cell.source = _with_rows(name, cell.source, _QUESTIONS, rows)
    cell.source = _filled(name, cell.source, "The course has … parts", parts)
    teasers = [f"- {each.about['teaser']}" for each in course if "teaser" in each.about]
    slide = "\n".join(["## The questions ahead\n", *teasers])
    cell.metadata["slideshow"] = {"slide_type": "slide", "text": slide}
    return _rows(name, cell.source, _ROUTES)[1]


def _readme(text: str, course: list[Lesson], routes: str) -> str:
    rows = _by_part(
        course,
        lambda each: [f"[{_plain(each)}](notebooks/{each.path.name})", each.about["question"]],
    )
    text = _with_rows("README.md", text, _QUESTIONS, rows)
    text = _with_rows("README.md", text, _ROUTES, routes)
    count = _in_words(sum(not each.is_appendix for each in course))
    return _filled("README.md", text, "A course of … Jupyter notebooks", count)


def _teaching(text: str, course: list[Lesson]) -> str:
    rows = "".join(
        _row([_plain(each), str(main), str(deeper or ""), _needs(each), each.about["projector"]])
        for each in course
        for main, deeper in [lesson_times.times(each.notebook.cells)]
    )
    return _with_rows("docs/teaching.md", text, _TIMES, rows)


def _by_part(course: list[Lesson], columns: Callable[[Lesson], list[str]]) -> str:
    """A row for each lesson, and one above each part."""

    def rows() -> Iterator[list[str]]:
        parts: list[str] = []
        for lesson in course:
            row, part = columns(lesson), lesson.about.get("part")
            if part and part not in parts:
                parts.append(part)
                numeral = "X" * (len(parts) // 10) + _ROMAN[len(parts) % 10]
                heading = part if lesson.is_appendix else f"{numeral}. {part}"
                yield [f"**{heading}**", *[""] * (len(row) - 1)]
            yield row

    return "".join(map(_row, rows()))


def _row(columns: list[str]) -> str:
    texts = (text.replace("|", r"\|") for text in columns)
    return "|" + "".join(f" {text} |" if text else " |" for text in texts) + "\n"


def _plain(lesson: Lesson) -> str:
    return lesson.title.replace(" · ", " ", 1)


def _needs(lesson: Lesson) -> str:
    return ", ".join(sorted(set(lesson.about["needs"])))


def _in_words(count: int) -> str:
    tens, units = divmod(count, 10)
    return _SMALL[count] if count < 20 else _TENS[tens - 2] + f"-{_SMALL[units]}" * bool(units)


def _rows(name: str, text: str, header: str) -> re.Match[str]:
    """Its group is the body of the table whose first row starts so, with the last line's end."""
    pattern = rf"(?m)^{re.escape(header)}.*\n\|.*\n((?:\|.*\n)*)"
    return _only(name, text + "\n", pattern, f'table that starts "{header}"')


def _with_rows(name: str, text: str, header: str, rows: str) -> str:
    start, end = _rows(name, text, header).span(1)
    return (text[:start] + rows + f"{text}\n"[end:])[:-1]


def _filled(name: str, text: str, phrase: str, word: str) -> str:
    pattern = r"\s+".join(map(re.escape, phrase.split())).replace("…", r"(\S+)")
    start, end = _only(name, text, pattern, f'phrase "{phrase}"').span(1)
    return text[:start] + word + text[end:]


def _only(name: str, text: str, pattern: str, what: str) -> re.Match[str]:
    found = list(re.finditer(pattern, text))
    if len(found) != 1:
        raise ValueError(
            f"{name} must have one {what}, which tools/course_map.py fills in. It has {len(found)}."
        )
    return found[0]
