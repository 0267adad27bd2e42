"""What it takes to make one live figure: its own cell, and the earlier cells that it needs."""

import ast
import contextlib
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hopfield_classroom._cell_code import checks, plain_python
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure

from .needs import needed

_MATHS_AND_CODE = re.compile(r"(?s)\$\$.*?\$\$|```.*?```")
_CROSS_REFERENCE = re.compile(r"(?i)\b(?:lessons?|sections?|exercise|figure)\s+\d+")
_NUMBER = re.compile(r"(?<![\w.])([-−]?\d[\d,]*(?:\.\d+)?)(\s?%)?")


class Recipe(NamedTuple):
    lesson: str
    name: str
    place: int  # of the figure's cell
    code: tuple[str, ...]  # without comments, so that rewording those redraws nothing
    mentioned: tuple[float, ...]  # the numbers in the text on either side

    def __str__(self) -> str:
        return f"{self.lesson}.{self.name}"

    def make(self) -> LiveFigure:
        """Run the cells, in silence. This closes the figure that was made before."""
        namespace: dict[str, Any] = {"__name__": "__lesson__"}
        with silence():
            for cell in self.code:
                exec(cell, namespace)
        return on_page(LiveFigure)[-1]


@contextlib.contextmanager
def silence() -> Iterator[None]:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        yield


def recipes(path: Path, cells: Sequence[Any]) -> Iterator[Recipe]:
    earlier: list[str] = []
    taken: set[str] = set()
    for place, cell in enumerate(cells):
        if cell.cell_type != "code" or checks(cell.source):
            continue
        tree = ast.parse(plain_python(cell.source))
        earlier.append(ast.unparse(tree))
        names = [
            node.name
            for node in tree.body
            if isinstance(node, ast.FunctionDef)
            and any(ast.unparse(each).startswith("cr.live(") for each in node.decorator_list)
        ]
        if earlier[-1].count("cr.live(") != len(names) or len(names) > 1 or taken & {*names}:
            raise ValueError(
                f"{path.name}, cell {place + 1}: the site needs each live figure in a cell of its "
                "own, as a function under @cr.live whose name no other figure has."
            )
        taken.update(names)
        if names:
            yield Recipe(path.stem, names[0], place, needed(earlier), _mentioned(cells, place))


def _mentioned(cells: Sequence[Any], place: int) -> tuple[float, ...]:
    """The numbers in the question before a figure, and in the prose cell after it."""
    before, after = (
        next((cell.source for cell in side if cell.cell_type == "markdown"), "")
        for side in (cells[place::-1], cells[place:])
    )
    text = before.rpartition("**Predict")[2] + "\n" + after.partition("By the end of this")[0]
    found = _NUMBER.findall(_CROSS_REFERENCE.sub("", _MATHS_AND_CODE.sub("", text)))
    numbers = {
        float(digits.replace("−", "-").replace(",", "")) / (100 if percent else 1)
        for digits, percent in found
    }
    return tuple(sorted(numbers))
