"""How work in another thread is stopped, since Ctrl-C reaches only the main one."""

from contextvars import ContextVar
from threading import Event

# A worker thread sets this. Every long loop in the package looks at it between its steps.
STOP: ContextVar[Event | None] = ContextVar("stop", default=None)


class Stopped(BaseException):
    """Ends work whose result is no longer wanted. Like an interrupt, it is no `Exception`."""


def stop_if_asked() -> None:
    flag = STOP.get()
    if flag is not None and flag.is_set():
        raise Stopped
