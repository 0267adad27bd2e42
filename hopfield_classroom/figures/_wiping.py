"""Putting axes back as they were before a frame, and noticing when that cannot be done.

matplotlib can only clear axes altogether, which takes longer than a whole frame should. But most
frames just plot, and set limits, labels and ticks, and that much is quick to undo.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.text import Text

from ._painting import Axes

_PLOTS = """add_artist add_collection add_line add_patch annotate arrow axhline axhspan axline
    axvline axvspan bar barh contour contourf errorbar eventplot fill fill_between fill_betweenx
    hist hlines imshow loglog pcolormesh plot quiver scatter semilogx semilogy stairs stem step
    streamplot text vlines"""
_LABELS = "bar_label clabel legend"  # which may call the learner's own functions
_SETS = """invert_xaxis invert_yaxis minorticks_off set_aspect set_axis_off set_axis_on set_frame_on
    set_title set_xlabel set_xlim set_xscale set_xticks set_ylabel set_ylim set_yscale set_yticks"""
_LOOKS = "get_xlim get_ylim transAxes transData get_xaxis_transform get_yaxis_transform"
_LOOKS += " axes get_animated stale stale_callback"  # which matplotlib asks for at every change
_FREE = {*_LABELS.split(), *_LOOKS.split(), "set"}  # `set` hands its keywords on to the setters
_PLOTTERS, _SETTERS = set(_PLOTS.split()), set(_SETS.split())
_KEYWORDS = {"left", "right", "bottom", "top", "labels"}  # any others ask more of a setter
_KNOWN_CALLERS = "matplotlib.", "hopfield_classroom."
_get = Axes.__getattribute__

# In the order in which they must be put back, since a new scale brings new ticks.
_OF_AXES = "xscale yscale autoscalex_on autoscaley_on aspect frame_on"
_OF_AN_AXIS = "major_locator minor_locator major_formatter minor_formatter label_text"
_DEFAULTS = "isDefault_majloc isDefault_minloc isDefault_majfmt isDefault_minfmt isDefault_label"


class Wiper:
    """Remembers axes as they are now."""

    def __init__(self, ax: Axes) -> None:
        self.ax, self.kept = ax, set(contents(ax))
        self._limits, self._view = ax.dataLim.frozen(), ax.viewLim.frozen()
        self._settings = [(read, write, read()) for read, write in _settings(ax)]

    def data(self) -> list[Artist]:
        return [artist for artist in contents(self.ax) if artist not in self.kept]

    def wipe(self) -> None:
        ax = self.ax
        for artist in self.data():
            artist.remove()
        ax.containers.clear()
        ax.set_prop_cycle(None)
        ax.dataLim = self._limits.frozen()
        for read, write, value in self._settings:
            if read() != value:
                write(value)
        # set_xlim and set_ylim would take ten times as long.
        for other in ax.get_shared_x_axes().get_siblings(ax):
            other.viewLim.intervalx = self._view.intervalx
        for other in ax.get_shared_y_axes().get_siblings(ax):
            other.viewLim.intervaly = self._view.intervaly

    @contextmanager
    def watching(self, unusual: Callable[[], None]) -> Iterator[None]:
        """Call `unusual` if anything is done meanwhile that `wipe` would not undo."""
        ax: Any = self.ax
        for artist in self.kept:
            artist.stale = False
        ax.__class__, ax._unusual, ax._labels = _Watched, unusual, []
        try:
            yield
        finally:
            ax.__class__ = Axes
            categories = ax.xaxis.have_units() or ax.yaxis.have_units()  # or dates
            touched = any(artist.stale for artist in (*ax._labels, *self.kept))
            if categories or touched or not self.kept <= {*ax.get_children()}:
                unusual()


class _Watched(Axes):
    _unusual: Callable[[], None]
    _labels: list[Text]  # which the setters have handed out

    def __getattribute__(self, name: str) -> Any:
        found = _get(self, name)
        if name in _FREE or name[0] == "_":
            return found
        if name in _PLOTTERS:
            return partial(_unwatched, self, found)
        caller = sys._getframe(1).f_globals.get("__name__", "")
        handed_on = caller == "matplotlib.artist" and name.startswith("set_")
        if caller.startswith(_KNOWN_CALLERS) and not handed_on:
            return found
        if name in _SETTERS:
            return partial(self._set, found)
        self._unusual()
        return found

    def _set(self, setter: Callable[..., Any], /, *values: Any, **keywords: Any) -> Any:
        if len(values) > 2 or keywords.keys() - _KEYWORDS or dict in map(type, values):
            self._unusual()
        result = _unwatched(self, setter, *values, **keywords)
        if isinstance(result, Text):
            result.stale = False
            self._labels.append(result)
        return result


def _unwatched(ax: Axes, method: Callable[..., Any], /, *values: Any, **keywords: Any) -> Any:
    """Call a method whose effects are known, and which looks up hundreds of attributes."""
    kind, ax.__class__ = type(ax), Axes
    try:
        return method(*values, **keywords)
    finally:
        ax.__class__ = kind


def contents(ax: Axes) -> list[Artist]:
    """What plotting calls have put on the axes, in the order they were made."""
    furniture = {ax.xaxis, ax.yaxis, ax.patch, *ax.spines.values()}
    furniture |= {child for child in ax.get_children() if isinstance(child, Text)} - {*ax.texts}
    return [artist for artist in ax.get_children() if artist not in furniture]


def tick_length(axis: Axis) -> float:
    return axis.get_tick_params().get("length", rcParams["xtick.major.size"])


def _settings(ax: Axes) -> Iterator[tuple[Callable[[], Any], Callable[[Any], Any]]]:
    """How to read and write all that the calls above, and the course's drawings, can change."""
    axes = ax.xaxis, ax.yaxis
    for owner, names in (
        (ax, _OF_AXES),
        (ax.title, "text parse_math"),
        *((axis, _OF_AN_AXIS) for axis in axes),
        *((spine, "visible edgecolor linewidth") for spine in ax.spines.values()),
    ):
        for name in names.split():
            yield getattr(owner, f"get_{name}"), getattr(owner, f"set_{name}")
    for owner, names in ((ax, "axison"), *((axis, _DEFAULTS) for axis in axes)):
        for name in names.split():  # which are not documented, and may go
            yield partial(getattr, owner, name, None), partial(setattr, owner, name)
    for axis in axes:
        yield partial(tick_length, axis), partial(_set_tick_length, axis)


def _set_tick_length(axis: Axis, length: float) -> None:
    axis.set_tick_params(length=length)
