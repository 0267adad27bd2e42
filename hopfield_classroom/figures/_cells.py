"""What each cell of a notebook has put on the page, so that running it again can let go of that."""

import gc
from collections.abc import Collection, Iterator
from typing import Any, Protocol, TypeVar

from IPython.core.getipython import get_ipython
from ipywidgets import Widget

from .._fingerprints import is_courses


class Shown(Protocol):
    def close(self) -> None: ...


Kind = TypeVar("Kind")

# For each cell, which run of it is on the page, and what that run showed.
_PAGE: dict[Any, tuple[Any, list[Shown]]] = {}


def remember(shown: Shown) -> None:
    """Keep `shown` until the cell that is running runs again. Close what its last run showed."""
    cell, run = _running()
    last_run, things = _PAGE.get(cell, (run, []))
    if last_run != run:
        while things:
            things.pop().close()
        gc.collect()  # figures are full of circular references, and hold megabytes
    _PAGE[cell] = run, [*things, shown]


def on_page(kind: type[Kind]) -> list[Kind]:
    return [shown for _, things in _PAGE.values() for shown in things if isinstance(shown, kind)]


def is_opening() -> bool:
    """Whether the cell that is running is an unedited one, and the first to show anything."""
    code = _request().get("content", {}).get("code", "")
    return _PAGE.keys() <= {_running()[0]} and is_courses(code)


def close_widgets(root: Any, sparing: Collection[Widget] = ()) -> None:
    """Close a widget and all its parts. ipywidgets keeps every open widget for ever."""
    for part in parts(root, sparing):
        part.close()


def parts(root: Any, sparing: Collection[Widget] = ()) -> Iterator[Widget]:
    """The open widgets within this one, and then itself."""
    if isinstance(root, Widget) and root.comm is not None and root not in sparing:
        for part in (
            *getattr(root, "children", ()),
            *map(root.trait_values().get, ("layout", "style")),
        ):
            yield from parts(part, sparing)
        yield root


def _request() -> dict[str, Any]:
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent("shell") if kernel else {}


def _running() -> tuple[Any, Any]:
    """The cell, known by its id or else its text, and this run of it."""
    if not hasattr(get_ipython(), "kernel"):  # no page, so only the latest figure is kept
        return None, object()
    request = _request()
    cell = (request.get("metadata") or {}).get("cellId") or request.get("content", {}).get("code")
    return cell, request.get("header", {}).get("msg_id")
