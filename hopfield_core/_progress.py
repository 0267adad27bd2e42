"""How the package's long loops show how far they have got."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from operator import length_hint
from time import monotonic
from typing import Any, TypeAlias, TypeVar

from . import _checks as check
from ._stopping import stop_if_asked

Item = TypeVar("Item")
Progress: TypeAlias = Callable[..., Iterable[Any]] | None

PATIENCE = 2.0  # seconds
# The bar for a loop that is given none, and how long such a loop goes on before it is shown.
DEFAULT_BAR: ContextVar[tuple[Progress, float]] = ContextVar("default_bar", default=(None, 0.0))


@contextmanager
def showing_progress(progress: Progress, after: float = PATIENCE) -> Iterator[None]:
    """In this block, a call that has gone on for `after` seconds shows a bar for what is left.

    The bar, such as `tqdm`, is called as `progress(items, total=, desc=)`, and None shows nothing.
    In the course's notebooks this is in force already, with `cr.progress`.

    >>> def bar(items, total, desc):
    ...     print(desc, total)
    ...     return items
    >>> with hc.showing_progress(bar, after=0):
    ...     net = hc.Network.from_patterns(hc.random_patterns(9, 20, seed=0), "perceptron")
    neurons 20
    """
    token = DEFAULT_BAR.set((checked_bar(progress), check.number("after", after, 0)))
    try:
        yield
    finally:
        DEFAULT_BAR.reset(token)


def checked_bar(progress: Any) -> Progress:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function such as cr.progress, not {progress!r}.")
    return progress


def tracked(
    items: Iterable[Item], desc: str, total: int | None = None, progress: Progress = None
) -> Generator[Item, None, None]:
    """The steps of a loop that may be long. It can be stopped between them, and may get a bar."""
    bar, wait = (progress, 0.0) if checked_bar(progress) else DEFAULT_BAR.get()
    left: int = length_hint(items) if total is None else total
    rest, due = iter(items), monotonic() + wait
    if not bar or wait or (left < 2 and not progress):
        for item in rest:
            stop_if_asked()
            yield item
            left -= 1
            if bar and left > 0 and monotonic() > due:
                break
        else:
            return
    for item in bar(rest if wait else items, total=left, desc=desc):
        stop_if_asked()
        yield item
