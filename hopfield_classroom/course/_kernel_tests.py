"""Tests that run in a notebook's kernel: nbval's cells, made stricter and fairer, and our own."""

import re
import time
from pathlib import Path
from queue import Empty
from typing import Any

import pytest
from nbformat import NotebookNode
from nbval.plugin import IPyNbCell, IPyNbFile

from .._outputs import ABSORBED, MARK, is_progress_bar

AUDIT = "__import__('importlib').import_module('hopfield_classroom.course._audit')"
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")
# An object's address, and either of the ways in which a failed tour has been shown.
_INCIDENTAL = re.compile(
    r" at 0x[0-9a-fA-F]+|(Tour|Attempt)\(order=None, length=inf\)|<(Tour|Attempt): no tour[^>]*>"
)
_INPUT_WARNING = re.compile(r"(?m)^.*: InputWarning: .*\n(?:  .*\n)?")


def _await_reply(kernel: Any, request: str, timeout: float) -> dict[str, Any]:
    """nbval would wait out the whole timeout for a kernel that has died, and drop the reply."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            message = kernel.get_message("shell", timeout=1)
        except Empty:
            if not kernel.is_alive():
                pytest.fail("The kernel died while running this.", pytrace=False)
            if time.monotonic() > deadline:
                raise
        else:
            if message["parent_header"].get("msg_id") == request:
                return message["content"]


def _need_kernel(notebook: IPyNbFile) -> None:
    if not notebook.kernel.is_alive():
        pytest.fail("An earlier cell has stopped the kernel.", pytrace=False)


class Cell(IPyNbCell):
    def runtest(self) -> None:
        _need_kernel(self.parent)
        kernel, reply = self.parent.kernel, dict[str, Any]()
        kernel.await_reply = lambda request, timeout: reply.update(
            _await_reply(kernel, request, timeout)
        )
        super().runtest()
        # IPython reports some errors, such as an unknown magic, in its reply and nowhere else.
        if reply.get("status") == "error" and not self.options["check_exception"]:
            cause = f"{reply.get('ename')}: {reply.get('evalue')}"
            self.raise_cell_error("Cell execution caused an exception", cause)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}, {self.name}"

    def repr_failure(self, excinfo: Any) -> str:
        if isinstance(excinfo.value, pytest.fail.Exception):
            return str(excinfo.value)
        return super().repr_failure(excinfo)

    def compare_outputs(self, test: list[Any], ref: list[Any], skip_compare: Any = None) -> bool:
        sides = [list(filter(None, map(_essential, outputs))) for outputs in (test, ref)]
        if self.cell.source.rstrip().endswith(";"):  # which Jupyter obeys, but not under nbval
            sides = [[each for each in s if each.output_type != "execute_result"] for s in sides]
        if any(output.get("metadata", {}).get(ABSORBED) for output in test):
            # A copy may have been saved when such text still stood outside its figure.
            sides = [
                [each for each in side if each.get("metadata", {}).get(MARK)] for side in sides
            ]
        return super().compare_outputs(*sides, skip_compare)

    def sanitize(self, text: Any) -> Any:
        text = super().sanitize(text)
        return _INCIDENTAL.sub("", text) if isinstance(text, str) else text


def _essential(output: Any) -> Any:
    """Our own warnings name a temporary file, and a copy may be older than they are.

    Whether there was a progress bar depends on the machine's speed.
    """
    if is_progress_bar(output):
        return None
    if output.get("name") != "stderr":
        return output
    text = _INPUT_WARNING.sub("", output.text)
    return NotebookNode(output, text=text) if text else None


class KernelTest(pytest.Item):
    """Cells for the notebook's kernel, which must neither raise nor write to standard error."""

    parent: IPyNbFile

    def __init__(self, *, cells: list[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.cells = cells

    def runtest(self) -> None:
        for code in self.cells:
            self._execute(code)

    def _execute(self, code: str) -> None:
        _need_kernel(self.parent)
        kernel, complaints = self.parent.kernel, list[str]()
        request = kernel.kc.execute(
            code, store_history=False, allow_stdin=False, stop_on_error=False
        )
        try:
            _await_reply(kernel, request, self.config.option.nbval_cell_timeout)
        except Empty:
            kernel.interrupt()
            pytest.fail("This took too long, and was interrupted.", pytrace=False)
        while True:
            message = kernel.get_message("iopub", timeout=60)
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if kind == "error":
                complaints.extend(content["traceback"])
            elif kind == "stream" and content["name"] == "stderr":
                complaints.append(content["text"])
            elif kind == "status" and content["execution_state"] == "idle":
                break
        if complaints:
            pytest.fail(_COLOUR_CODES.sub("", "\n".join(complaints)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}, {self.name}"
