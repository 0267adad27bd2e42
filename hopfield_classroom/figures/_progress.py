"""Progress bars that leave nothing behind."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

import ipywidgets
from IPython.core.getipython import get_ipython

from hopfield_core._progress import showing_progress

from ._cells import close_widgets, remember
from ._stills import show_widget

Item = TypeVar("Item")

_HOST: ContextVar[ipywidgets.Box | None] = ContextVar("host", default=None)


class _Host(NamedTuple):
    """The box that a finished bar leaves empty. Closed any sooner, it could show as an error."""

    box: ipywidgets.Box

    def close(self) -> None:
        close_widgets(self.box)


def progress(items: Iterable[Item], total: int | None = None, desc: str = "") -> Iterator[Item]:
    """Yield `items` under a progress bar labelled `desc`, which goes away when they end."""
    if not hasattr(get_ipython(), "kernel"):
        from tqdm import tqdm

        yield from tqdm(items, desc, total, leave=False)
        return

    from tqdm.notebook import tqdm_notebook

    bar = tqdm_notebook(items, desc, total, display=False)
    host = _HOST.get()
    if host is None:
        host = ipywidgets.VBox()
        remember(_Host(host))
        show_widget(host, {"text/plain": ""}, {})
    host.children = (*host.children, bar.container)
    try:
        yield from bar
    finally:
        host.children = tuple(child for child in host.children if child is not bar.container)
        close_widgets(bar.container)


@contextmanager
def bars_inside(box: ipywidgets.Box) -> Iterator[None]:
    """Put new bars in `box`: what a control's callback displays would never reach the page."""
    token = _HOST.set(box)
    try:
        with showing_progress(progress):
            yield
    finally:
        _HOST.reset(token)
        box.children = ()
