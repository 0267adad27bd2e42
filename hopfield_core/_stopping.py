"""How work in another thread is paused or stopped, since Ctrl-C reaches only the main one."""

from collections.abc import Callable
from contextvars import ContextVar

# A worker thread sets this. Every long loop in the package calls it between its steps.
HEED: ContextVar[Callable[[], None] | None] = ContextVar("heed", default=None)


class Stopped(BaseException):
    """Ends work whose result is no longer wanted. Like an interrupt, it is no `Exception`."""


def stop_if_asked() -> None:
    """In a worker, wait for as long as it is told to, or raise `Stopped`."""
    heed = HEED.get()
    if heed is not None:
        heed()
