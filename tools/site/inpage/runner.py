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
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import numpy as np

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_classroom import _remarks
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


class _Visit:
    """A lesson as far as one exercise, with the steps that she has checked before it."""

    def __init__(self, request: dict[str, Any]) -> None:
        self.lesson = json.loads((HERE / f"{request['lesson']}.json").read_bytes())
        self.name, self.code = request["name"], request["code"]
        self.exercise = self.lesson["exercises"][self.name]
        self.theirs: dict[str, Any] = {"__name__": "__main__"}
        self.hers = dict(self.theirs)
        self._done: set[str] = set()
        _workshop.workshop.cache_clear()
        for name in self.lesson["steps"]:
            if name == self.name and request["task"] == "check":
                break
            if box := request["boxes"].get(name):
                with redirect_stdout(io.StringIO()), suppress(Exception):  # she has seen both
                    self.run(box["code"], name)
                    if box["status"] == "Correct":
                        _workshop.keep_step(name, self.hers)

    def provide(self, code: str) -> None:
        """Run those of the lesson's statements that the code needs."""
        earlier = self.lesson["statements"][: self.exercise["before"]]
        before = dict(self.theirs)
        for statement in needed([*earlier, f"np, hc, cr\n{code}"])[:-1]:
            if statement not in self._done:
                self._done.add(statement)
                self._note(statement)
                with redirect_stdout(io.StringIO()):
                    exec(statement, self.theirs)
        self.hers |= {k: v for k, v in self.theirs.items() if k not in before | self.hers}

    def run(self, code: str, name: str) -> None:
        file = _HERS if name == self.name else f"{_HERS} for {name.partition('.')[2]}"
        linecache.cache[file] = len(code), None, code.splitlines(keepends=True), file
        compiled = compile(code, file, "exec")
        self.provide(code)
        self._note(code)
        exec(compiled, self.hers)

    def _note(self, code: str) -> None:
        if self.lesson["steps"]:
            _workshop.note_cell(self.name, code)


def handle(text: str, send: Send) -> str:
    """Do what a request asks: "check" its code, "draw" with it, or "save" all the steps."""
    request, result = json.loads(text), dict[str, str]()

    def display(shown: dict[str, str], **_: Any) -> None:
        result["status"], result["remark"] = shown["text/plain"].split(". ", 1)

    vars(_remarks)["display"] = display
    vars(cr).update(sketches.offered(lambda figure: send(json.dumps({"figure": figure}))))
    printed: Any = _Printed(send)
    with redirect_stdout(printed), redirect_stderr(printed), np.printoptions(), np.errstate():
        try:
            visit = _Visit(request)
            if request["task"] == "check":
                visit.run(visit.code, visit.name)
                exec(visit.exercise["call"], visit.hers | {"cr": cr})
            elif request["task"] == "draw":
                visit.provide(visit.exercise["drawing"])
                vars(hc.theory)["retrieval_overlap"] = sketches.retrieval_overlap
                exec(visit.exercise["drawing"], visit.theirs)
            else:
                with tempfile.TemporaryDirectory() as folder:
                    path = Path(folder, visit.lesson["file"])
                    _workshop.workshop(visit.name.partition(".")[0]).save(path)
                    result["file"] = path.read_text("utf-8") if path.exists() else ""
                    result["remark"] = result["remark"].replace(str(path), path.name)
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
