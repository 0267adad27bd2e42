"""Runs what a visitor has typed, among the names of her lesson, and has `cr.check` mark it.

Each request starts afresh, and brings all the code that it depends on. So a Python that has been
stopped loses nothing.
"""

import io
import json
import linecache
import re
import tempfile
import traceback
from collections.abc import Callable
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_classroom import _remarks
from hopfield_classroom._cell_code import bound_names, passed_names
from hopfield_classroom.exercises import _workshop

from ..needs import needed
from . import sketches

Send = Callable[[str], object]
HERE = Path(__file__).parent
_MOST = 20_000  # printed characters
_HERS = "your code"


class _Printed(io.TextIOBase):
    """Goes to the page at once, since the code that prints may never end."""

    def __init__(self, send: Send) -> None:
        self._send, self._left = send, _MOST

    def write(self, text: str) -> int:
        if self._left > 0:
            more = "\n… and more." * (len(text) >= self._left)
            self._send(json.dumps({"printed": text[: self._left] + more}))
        self._left -= len(text)
        return len(text)


class _Names:
    """A lesson's names, made as they are needed, and hers, which do not disturb them."""

    def __init__(self, lesson: dict[str, Any]) -> None:
        self._lesson = lesson
        self.theirs: dict[str, Any] = {"__name__": "__main__"}
        self.hers = dict(self.theirs)
        self.cells: list[str] = []
        self.boxes: dict[str, str] = {}

    def provide(self, name: str, code: str) -> None:
        """Run those of the statements before an exercise that the code needs."""
        earlier = self._lesson["statements"][: self._lesson["exercises"][name]["before"]]
        for statement in needed([*earlier, f"np, hc, cr\n{code}"])[:-1]:
            if statement not in self.cells:
                self.cells.append(statement)
                try:
                    with redirect_stdout(io.StringIO()):
                        exec(statement, self.theirs)
                except NotImplementedError as error:
                    line = statement.partition("\n")[0]
                    raise NotImplementedError(f"For the lesson's `{line:.60}`, {error}") from None
                fresh = bound_names(statement) & self.theirs.keys() - self._her_own()
                self.hers |= {each: self.theirs[each] for each in fresh}

    def _her_own(self) -> set[str]:
        return set().union(*map(bound_names, self.boxes.values())) & self.hers.keys()

    def run(self, name: str, code: str, file: str = _HERS) -> None:
        linecache.cache[file] = len(code), None, code.splitlines(keepends=True), file
        compiled = compile(code, file, "exec")
        self.provide(name, code)
        self.cells.append(code)
        exec(compiled, self.hers)

    def repeat(self, name: str, code: str) -> None:
        """Run an earlier box. She has seen what it prints and raises."""
        self.boxes[name] = code
        with redirect_stdout(io.StringIO()), suppress(BaseException):
            self.run(name, code, f"{_HERS} for {name.partition('.')[2]}")


def _with_steps(lesson: dict[str, Any], boxes: dict[str, Any], before: str) -> _Names:
    """As in a notebook, a step that has passed keeps the helpers that it had then."""
    _workshop.workshop.cache_clear()
    names = _Names(lesson)
    for step in takewhile(lambda step: step != before, lesson["steps"]):
        if "code" not in (box := boxes.get(step, {})):
            continue
        then, above = names, box.get("above", {})
        if box["status"] == "Correct" and above != names.boxes:
            then = _Names(lesson)
            for each in (*above.items(), (step, box["code"])):
                then.repeat(*each)
        names.repeat(step, box["code"])
        if box["status"] == "Correct":
            with suppress(KeyError):
                _workshop.keep_step(step, then.hers, then.cells)
    return names


def _do(task: str, lesson: dict[str, Any], name: str, code: str, boxes: dict[str, Any]) -> Any:
    """What there is to tell the page, besides the verdict that is displayed."""
    exercise = lesson["exercises"][name]
    names = _with_steps(lesson, boxes, name if task == "check" else "")
    if task == "draw":
        vars(hc.theory)["retrieval_overlap"] = sketches.retrieval_overlap
        names = _Names(lesson)
        names.provide(name, exercise["drawing"])
        exec(exercise["drawing"], names.theirs)
        return {}
    if task == "save":
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            _workshop.workshop(name.partition(".")[0]).save(path := Path(lesson["file"]))
            return {"file": path.read_text("utf-8") if path.exists() else ""}
    names.run(name, code)
    if missing := sorted(passed_names(exercise["call"]) - names.hers.keys()):
        return {"status": "Not attempted", "remark": f"Give your answer the name {missing[0]}."}
    if lesson["steps"]:
        _workshop.note_cells(name, names.cells)
    exec(exercise["call"], names.hers | {"cr": cr})
    return {"above": names.boxes}


def handle(text: str, send: Send) -> str:
    """Do what a request asks: "check" its code, "draw" with it, or "save" all the steps."""
    request, result = json.loads(text), dict[str, Any]()
    request["lesson"] = json.loads((HERE / f"{request['lesson']}.json").read_bytes())

    def display(shown: dict[str, str], **_: Any) -> None:
        result["status"], result["remark"] = shown["text/plain"].split(". ", 1)

    vars(_remarks)["display"] = display
    vars(cr).update(sketches.offered(lambda figure: send(json.dumps({"figure": figure}))))
    printed: Any = _Printed(send)
    with redirect_stdout(printed), redirect_stderr(printed), np.printoptions(), np.errstate():
        try:
            result.update(_do(**request))
        except BaseException as error:
            cause = re.sub(r"\(your code, (line \d+)\)", r"(\1)", str(error))[:500]
            remark = f"Your code raised {type(error).__name__}{': ' * bool(cause)}{cause}"
            result = {"status": "Not yet", "remark": remark, "traceback": _traceback(error)}
    return json.dumps(result)


def _traceback(error: BaseException) -> str:
    """Only her own lines."""
    told = traceback.TracebackException.from_exception(error)
    told.stack[:] = [frame for frame in told.stack if frame.filename.startswith(_HERS)]
    return "".join(told.format(chain=False))[-_MOST:]
