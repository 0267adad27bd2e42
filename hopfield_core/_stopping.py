"""How work in another thread is stopped, since Ctrl-C reaches only the main one."""

from contextvars import ContextVar
from threading import Event

# One for each experiment of which this work is a part: a trial may run an experiment of its own.
STOP_EVENTS: ContextVar[tuple[Event, ...]] = ContextVar("stop_events", default=())


class Stopped(BaseException):
    """Ends work whose result is no longer wanted. Like an interrupt, it is no `Exception`."""


def stop_if_asked() -> None:
    """Every long loop in the package calls this between its steps, most through `tracked`."""
    for event in STOP_EVENTS.get():
        if event.is_set():
            raise Stopped
