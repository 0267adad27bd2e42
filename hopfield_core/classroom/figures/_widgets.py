"""The three widgets that ipywidgets lacks. Their browser halves are in static/."""

from pathlib import Path

import traitlets
from anywidget import AnyWidget

_STATIC = Path(__file__).parent / "static"


def asset(name: str) -> str:
    return (_STATIC / name).read_text("utf-8")


class Picture(AnyWidget):
    """A PNG with alt text and a line of plain text beneath. It reports clicks as messages."""

    _esm = asset("picture.js")
    _css = asset("classroom.css")
    png = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    width = traitlets.Int().tag(sync=True)
    clickable = traitlets.Bool().tag(sync=True)
    caption = traitlets.Unicode().tag(sync=True)
    problem = traitlets.Unicode().tag(sync=True)


class Canvas(AnyWidget):
    """Pixels to draw on. `value` and each preset are strings of 0 and 1, row after row."""

    _esm = asset("canvas.js")
    value = traitlets.Unicode().tag(sync=True)
    presets = traitlets.List(traitlets.List(traitlets.Unicode())).tag(sync=True)
    rows = traitlets.Int().tag(sync=True)
    columns = traitlets.Int().tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)


class Player(AnyWidget):
    """Steps `value` from 0 to `last`, waiting each time until `drawn` has caught up."""

    _esm = asset("player.js")
    value = traitlets.Int().tag(sync=True)
    drawn = traitlets.Int().tag(sync=True)
    last = traitlets.Int().tag(sync=True)
    interval = traitlets.Int().tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)
