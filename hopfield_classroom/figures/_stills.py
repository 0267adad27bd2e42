"""Still figures, and how any figure is put on the page."""

import base64
import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from IPython.display import display
from ipywidgets import Widget

from .._kernel import prepare_kernel
from .._outputs import ABSORBED, MARK, WIDGET_VIEW
from .._style import styled
from ._cells import remember
from ._sheet import Panels, Sheet


class Still(NamedTuple):
    """A still figure, kept for the validation pass."""

    alt: str
    sheet: Sheet

    def close(self) -> None:
        pass


@contextmanager
def figure(
    alt: str,
    panels: Panels = 1,
    *,
    height: float = 3.5,
    width: float | None = None,
    widths: Sequence[float] | None = None,
    heights: Sequence[float] | None = None,
) -> Iterator[Any]:
    """Give a `with` block matplotlib axes in the course's style, and show them when it ends.

    `alt` describes the figure to a reader who cannot see it. `panels` is a number of panels side
    by side, (rows, columns), or a mosaic such as "AB;AC", whose axes come in alphabetical order.
    `height` and `width` are inches; `widths` and `heights` are the panels' proportions.
    """
    check_alt(alt)
    prepare_kernel()
    with styled():
        sheet = Sheet(panels, height, width, widths, heights)
        yield sheet.axes
        png = sheet.still()
    remember(Still(alt, sheet))
    show_picture(png, alt, sheet.screen_width)


def check_alt(alt: str) -> None:
    if not isinstance(alt, str):
        raise TypeError(
            'The first argument describes the figure in words, as in cr.figure("A cross.", 2) or '
            '@cr.live("A cross.", 2, size=cr.slider("size", 1, 9, 5)).'
        )


def show_picture(
    png: bytes, alt: str, width: int, widget: Widget | None = None, absorbed: bool = False
) -> None:
    """Display a picture. With a `widget`, the picture is what remains when there is no kernel."""
    still = {"image/png": base64.b64encode(png).decode(), "text/plain": f"Figure: {alt}"}
    metadata = {"image/png": {"width": width, "alt": alt}}
    if widget is None:
        display(still, raw=True, metadata=metadata)
    else:
        show_widget(widget, still, {**metadata, ABSORBED: True} if absorbed else metadata)
        _freeze_gc(len(sys.modules))


@cache
def _freeze_gc(modules: int) -> None:
    """Once for each number of loaded `modules`, tell the garbage collector to pass over them.

    Searching through them for garbage would stall a slider for 0.2 s every few moves.
    """
    gc.collect(1)  # a search of the old objects too would hold the figure up for 0.1 s
    gc.freeze()


def show_widget(widget: Widget, still: dict[str, str], metadata: dict[str, Any]) -> None:
    """Display a widget, marked so that saving the notebook leaves only its `still` forms."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display({**still, WIDGET_VIEW: view}, raw=True, metadata={**metadata, MARK: True})
