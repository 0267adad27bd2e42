"""The exercises of a notebook and their folded solutions, found without running it."""

import ast
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

_SOLUTION = re.compile(r"<details>.*?```python\n(.*?)```.*?</details>", re.DOTALL)


class SetExercise(NamedTuple):
    """An exercise as a notebook sets it: in the cell at `place`, checked by the text `call`."""

    place: int
    name: str
    call: str
    solution: str | None


def plain_python(source: str) -> str:
    """A cell without IPython's magics. One such as %%time is looked through."""
    if source.lstrip().startswith("%%"):
        source = source.lstrip().partition("\n")[2]
    return TransformerManager().transform_cell(source)


def check_calls(source: str) -> list[tuple[str, str]]:
    """The exercise name and the text of each call of `cr.check` that spells out its name."""
    try:
        nodes = ast.walk(ast.parse(plain_python(source)))
    except (SyntaxError, ValueError, RecursionError):  # running the cell will report it
        return []
    found = []
    for node in nodes:
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "cr.check":
            names = [*node.args[:1], *(each.value for each in node.keywords if each.arg == "name")]
            if names and isinstance(names[0], ast.Constant) and isinstance(names[0].value, str):
                found.append((names[0].value, ast.unparse(node)))
    return found


def exercises(cells: Sequence[Any]) -> Iterator[SetExercise]:
    """Each check, with the solution that follows it before any other check or heading does.

    So a learner may put cells of their own in between, and check an answer again anywhere.
    """
    calls = [check_calls(cell.source) if cell.cell_type == "code" else [] for cell in cells]
    for index, checks in enumerate(calls):
        for name, call in dict(checks).items():
            yield SetExercise(
                index, name, call, _solution(cells[index + 1 :], calls[index + 1 :], name)
            )


def _solution(cells: Sequence[Any], calls: list[list[tuple[str, str]]], name: str) -> str | None:
    for cell, checks in zip(cells, calls, strict=True):
        if any(other != name for other, _ in checks):
            return None
        if cell.cell_type == "markdown":
            if found := _SOLUTION.search(cell.source):
                return found[1]
            if re.search(r"(?m)^#+ Exercise", cell.source):
                return None
    return None


def without_solutions(text: str) -> str:
    folded = r"<details[^>]*>\s*<summary>\s*Solution.*?(?:</details>|\Z)"
    return re.sub(folded, "", text, flags=re.DOTALL | re.IGNORECASE).strip()


def titles(cells: Sequence[Any]) -> dict[str, str]:
    """The heading above each exercise, by the exercise's name."""
    found: dict[str, str] = {}
    for exercise in exercises(cells):
        above = "\n".join(c.source for c in cells[: exercise.place] if c.cell_type == "markdown")
        headings = re.findall(r"(?m)^#+ (Exercise.*)", above)
        found.setdefault(exercise.name, headings[-1] if headings else exercise.name)
    return found
