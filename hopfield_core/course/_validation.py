"""A pytest plugin that adds to nbval what it cannot see: live figures and printed solutions.

The extra tests run in the kernel that nbval has just used, so each notebook is executed once.
"""

import ast
import json
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest
from nbval.plugin import IPyNbFile

_AUDIT = "__import__('importlib').import_module('hopfield_core.course._audit')"
_SOLUTION = re.compile(r"<details>.*?```python\n(.*?)```.*?</details>", re.DOTALL)
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--frames",
        metavar="FOLDER",
        help="save every picture that the notebooks draw, and their redraw times, in FOLDER",
    )


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        report.result = list(_with_audits(collector, report.result))
    return report


def _with_audits(notebook: IPyNbFile, cell_tests: list[Any]) -> Iterator[pytest.Item]:
    """Try each solution where it stands and again after Run All, then drive the figures."""
    cells, tests = notebook.nb.cells, iter(cell_tests)
    at_the_end = []
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        if cell.cell_type != "code":
            continue
        yield next(tests)
        for name, call in check_calls(cell.source):
            solution = _SOLUTION.search(following.source) if following else None
            if solution:
                code = f"{_AUDIT}.try_solution({solution[1]!r}, {call!r}, globals())"
            else:
                code = f"raise AssertionError({f'No folded solution follows {name}.'!r})"
            yield KernelTest.from_parent(notebook, name=f"solution of {name}", code=code)
            at_the_end.append((f"solution of {name} after Run All", code))
    for name, code in at_the_end:
        yield KernelTest.from_parent(notebook, name=name, code=code)
    yield FigureTest.from_parent(notebook, name="figures and controls", code="")


def check_calls(source: str) -> list[tuple[str, str]]:
    """The exercise name and the text of each call of `cr.check` in a cell."""
    try:
        nodes = ast.walk(ast.parse(source))
    except SyntaxError:  # a cell with IPython's magics
        return []
    return [
        (ast.literal_eval(node.args[0]), ast.unparse(node))
        for node in nodes
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "cr.check"
    ]


class KernelTest(pytest.Item):
    """Code for the notebook's kernel, which must neither raise nor write to standard error."""

    parent: IPyNbFile

    def __init__(self, *, code: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.code = code

    def runtest(self) -> None:
        self._execute(self.code)

    def _execute(self, code: str) -> str:
        complaints: list[str] = []
        printed: list[str] = []

        def listen(message: dict[str, Any]) -> None:
            content = message["content"]
            if message["msg_type"] == "error":
                complaints.extend(content["traceback"])
            elif message["msg_type"] == "stream":
                (complaints if content["name"] == "stderr" else printed).append(content["text"])

        self.parent.kernel.kc.execute_interactive(
            code, store_history=False, allow_stdin=False, output_hook=listen, timeout=900
        )
        if complaints:
            pytest.fail(_COLOUR_CODES.sub("", "\n".join(complaints)), pytrace=False)
        return "".join(printed)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}::{self.name}"


class FigureTest(KernelTest):
    def runtest(self) -> None:
        frames = self.config.getoption("frames")
        folder = str(Path(frames).resolve() / self.path.stem) if frames else None
        printed = self._execute(f"print('\\n', {_AUDIT}.drive_figures({folder!r}))")
        if folder:
            times = ast.literal_eval(printed.splitlines()[-1].strip())
            milliseconds = {name: [round(1000 * t) for t in each] for name, each in times.items()}
            Path(folder, "milliseconds.json").write_text(json.dumps(milliseconds))
