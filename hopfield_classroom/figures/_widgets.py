"""The widgets that ipywidgets lacks. Their browser halves are in static/."""

from pathlib import Path
from typing import Any
from uuid import uuid4

import traitlets
from anywidget import AnyWidget

_STATIC = Path(__file__).parent / "static"


def _read(*names: str) -> str:
    return "\n".join((_STATIC / name).read_text("utf-8") for name in names)


def script(name: str) -> str:
    """The module for a file that defines `render`."""
    return _read(name, "mend.js")


class Custom(AnyWidget):
    """A widget that comes up however slowly it loads: see mend.js, which needs its `identity`."""

    _css = _read("classroom.css", "files.css")
    identity = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        identity = uuid4().hex
        super().__init__(model_id=identity, identity=identity, **traits)


class Canvas(Custom):
    """Pixels to draw on. `value` and each preset are strings of 0 and 1, row after row."""

    _esm = script("canvas.js")
    value = traitlets.Unicode().tag(sync=True)
    presets = traitlets.List(traitlets.List(traitlets.Unicode())).tag(sync=True)
    rows = traitlets.Int().tag(sync=True)
    columns = traitlets.Int().tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)


class Player(Custom):
    """Steps `value` from 0 to `last`, waiting each time until `drawn` has caught up.

    The stock Play does not wait, so on a slow machine it would skip frames.
    """

    _esm = script("player.js")
    value = traitlets.Int().tag(sync=True)
    drawn = traitlets.Int().tag(sync=True)
    last = traitlets.Int().tag(sync=True)
    interval = traitlets.Int().tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)
