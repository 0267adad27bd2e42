"""Exercises in code: a box on the page, and what the page's Python must know of its lesson."""

import ast
import re
from html import escape
from typing import Any

from lesson_metadata import site_setting
from nbformat import NotebookNode

from hopfield_classroom._cell_code import bound_names, plain_python
from hopfield_classroom.course._exercises import exercises
from hopfield_classroom.exercises._finding import find
from hopfield_classroom.exercises._steps import Step

from .needs import needed

_SAVING = re.compile(r'mine\.save\("([\w.]+)"\)')


def blank(cell: NotebookNode) -> str:
    """An exercise's cell, without its check."""
    return re.sub(r"\s*^cr\.check\(.*", "", cell.source, flags=re.DOTALL | re.MULTILINE)


def box(name: str, code: str, draws: bool) -> str:
    lines = escape(code).replace("\n", "&#10;")  # an empty line would end the HTML in Markdown
    return (
        f'<form class="exercise code" data-name="{escape(name)}"{" data-draws" * draws} '
        f'method="dialog" autocomplete="off"><textarea rows="{code.count(chr(10)) + 3}" '
        f'aria-label="Your code" autocapitalize="off" autocorrect="off" spellcheck="false" '
        f'wrap="off">{lines}</textarea><div><button type="submit">Check</button></div>'
        '<p role="status"></p></form>'
    )


def saved_file(source: str) -> str:
    """The name of the file that a cell writes, if it is a workshop's last."""
    return found[1] if (found := _SAVING.fullmatch(source.strip())) else ""


def download(file: str) -> str:
    return (
        f'<form class="exercise code" data-file="{file}" method="dialog"><div><button '
        f'type="submit">Download {file}</button></div><p role="status"></p></form>'
    )


def script(lesson: NotebookNode) -> dict[str, Any]:
    """The lesson's statements, and for each exercise how many come before it, and what it draws."""
    found = {each.place: each for each in exercises(lesson.cells)}
    statements: list[str] = []
    known: dict[str, dict[str, Any]] = {}
    last, file = dict[str, Any](), ""
    for place, cell in enumerate(lesson.cells):
        if place in found:
            last = {"before": len(statements), "call": found[place].call, "drawing": ""}
            known[found[place].name] = last
        elif cell.cell_type == "code" and saved_file(cell.source):
            file = saved_file(cell.source)
        elif cell.cell_type == "code":
            tree = ast.parse(plain_python(cell.source))
            if last and site_setting(lesson, "draws"):
                last["drawing"] += f"{ast.unparse(tree)}\n"
            for node in tree.body:  # the set-up cell tries its imports
                parts = map(ast.unparse, node.body if isinstance(node, ast.Try) else [node])
                statements += [p for p in parts if not re.match(r"@cr\.live|with cr\.figure", p)]
    for name in site_setting(lesson, "arrays"):  # which the page could not compute
        place = next(k for k, each in enumerate(statements) if name in bound_names(each))
        names: dict[str, Any] = {}
        exec("\n".join(needed(statements[: place + 1])), names)
        statements[place] = f"{name} = np.array({names[name].tolist()})"
    steps = [name for name in known if isinstance(find(name), Step)]
    return {"statements": statements, "exercises": known, "steps": steps, "file": file}
