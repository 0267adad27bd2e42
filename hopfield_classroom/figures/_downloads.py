"""Results that a learner can save from a live figure."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

import numpy as np
import traitlets
from numpy.typing import ArrayLike
from PIL import Image

from hopfield_core import _checks as check

from ..readers.writing import csv_bytes
from ._widgets import Custom, script

_Files: TypeAlias = dict[str, Callable[[], bytes]]

_OFFERED: ContextVar[_Files | None] = ContextVar("offered", default=None)
_SAVED_SIDE = 512  # pixels, about


class Downloads(Custom):
    """A Save button. A file is made only when the browser asks for it."""

    _esm = script("download.js")
    names = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.files: _Files = {}
        self.on_msg(self._answer)

    def _answer(self, _: Any, request: dict[str, str], __: Any) -> None:
        if request["name"] in self.files:
            self.send(request, [self.files[request["name"]]()])


@contextmanager
def offers() -> Iterator[_Files]:
    """Collect the files that a drawing function offers."""
    files: _Files = {}
    token = _OFFERED.set(files)
    try:
        yield files
    finally:
        _OFFERED.reset(token)


def offer_picture(name: str, picture: ArrayLike) -> None:
    """Let the learner save a ±1 picture as a PNG called `name`, from beneath a live figure."""
    light = check.two_valued("picture", picture) < 0
    if light.ndim != 2:
        raise ValueError(f"picture must have rows and columns, not shape {light.shape}.")

    def png() -> bytes:
        zoom = max(1, _SAVED_SIDE // max(light.shape))
        file = io.BytesIO()
        Image.fromarray(np.repeat(light.repeat(zoom, axis=0), zoom, axis=1)).save(file, "PNG")
        return file.getvalue()

    _offer(name, png)


def offer_table(name: str, headings: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Let the learner save a table as a CSV file called `name`, from beneath a live figure.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    lines = [headings, *rows] if len(headings) else list(rows)
    _offer(name, lambda: csv_bytes(lines))


def _offer(name: str, make: Callable[[], bytes]) -> None:
    files = _OFFERED.get()
    if files is None:
        raise RuntimeError("A file can be offered only from the function of a live figure.")
    files[name] = make
