"""A live figure's controls, each as a list of the stops that the site can offer."""

import base64
import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import ipywidgets
import numpy as np
from PIL import Image

from hopfield_classroom._colours import INK, PAPER
from hopfield_classroom.figures._controls import Control
from hopfield_classroom.figures._live import LiveFigure
from hopfield_classroom.figures._uploads import Uploads
from hopfield_classroom.figures._widgets import Canvas, Player

Setting = tuple[int, ...]  # a stop for each control. That of a play control is its frame number.


class Dial(NamedTuple):
    """`values` go to the control's source, and `texts` and `extras` to the page."""

    kind: str
    label: str
    values: list[Any]
    texts: list[str]
    start: int
    extras: dict[str, Any]

    def value(self, stop: int) -> Any:
        return stop if self.kind == "play" else self.values[stop]


def dials_of(figure: LiveFigure, code: str) -> dict[str, Dial]:
    """The controls. Where `code` says `round(N)` or `round(N / 4)`, N counts in ones or fours."""
    rounded = re.findall(r"\b(?:round|int)\((\w+)(?: / (\d+))?\)", code)
    units = {name: int(unit or 1) for name, unit in rounded}
    return {name: dial(control, units.get(name)) for name, control in figure.controls.items()}


def dial(control: Control, unit: int | None = None) -> Dial:
    """The control, which must still be at its start. A logarithmic one keeps to whole `unit`s."""
    source = control.source
    if isinstance(source, Player):
        return Dial("play", source.label, [], [], source.value, {"interval": source.interval})
    if isinstance(source, ipywidgets.FloatLogSlider):
        powers = _steps(source.min, source.max, source.step, math.log10(source.value))
        low, high = (float(f"{10**power:.12g}") for power in (source.min, source.max))
        values = [low, *(float(f"{10**power:.3g}") for power in powers[1:-1]), high]
        values[nearest(values, source.value)] = source.value
        whole = (float(unit * round(value / unit)) if unit else value for value in values)
        values = sorted({value for value in whole if low <= value <= high})
        texts, start = [f"{value:,.7g}" for value in values], nearest(values, source.value)
        return Dial("slider", source.description, values, texts, start, {"log": True})
    if isinstance(source, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        values = _steps(source.min, source.max, source.step, source.value)
        texts = [format(value, source.readout_format).replace("-", "−") for value in values]
        return Dial("slider", source.description, values, texts, nearest(values, source.value), {})
    if isinstance(source, ipywidgets.Checkbox):
        return _among("toggle", source.description, {"no": False, "yes": True}, source.value)
    if isinstance(source, ipywidgets.ToggleButtons | ipywidgets.Dropdown):
        kind = "menu" if isinstance(source, ipywidgets.Dropdown) else "buttons"
        return _among(kind, source.description, {o: o for o in source.options}, source.value)
    if isinstance(source, Uploads):
        return _among("files", "example", {name: (name, 0) for name in source.sets}, source.value)
    if isinstance(source, Canvas):
        named = dict(source.presets)
        for name, bits in (("the first drawing", source.value), ("blank", "0" * len(source.value))):
            if bits not in named.values():
                named = {name: bits} | named if bits == source.value else named | {name: bits}
        views = [_thumbnail(bits, source.rows) for bits in named.values()]
        return _among("canvas", source.label, named, source.value, views=views)
    if isinstance(source.value, list):
        label, _, menu = control.view.children
        named = dict(zip(menu.options, control.extremes()[2:-1], strict=True))
        return _among("matrix", label.value, named, source.value, views=list(named.values()))
    raise TypeError(f"The site has no control like {type(source).__name__}.")


def nearest(values: Sequence[float], value: float) -> int:
    return int(np.abs(np.subtract(values, value)).argmin())


def places(figure: LiveFigure, dials: dict[str, Dial]) -> dict[str, Any] | None:
    """Where the panel that takes clicks is, and its sliders' stops, as shares of the picture."""
    if not figure.click:
        return None
    ax, size = figure.sheet.panels[0], figure.sheet.figure.bbox.size
    stops = []
    for axis, name in enumerate(figure.click):
        points = np.tile(np.mean([ax.get_xlim(), ax.get_ylim()], 1), (len(dials[name].values), 1))
        points[:, axis] = dials[name].values
        stops.append((ax.transData.transform(points) / size)[:, axis].round(4).tolist())
    return {
        "controls": [list(dials).index(name) for name in figure.click],
        "panel": (ax.bbox.get_points() / size).T.round(4).tolist(),
        "stops": stops,
    }


class Films:
    """Asks a figure's play control about itself, without drawing. This closes the figure."""

    def __init__(self, figure: LiveFigure, dials: dict[str, Dial]) -> None:
        self._controls, self._dials = dict(figure.controls), list(dials.values())
        figure.close()
        plays = [k for k, each in enumerate(self._dials) if each.kind == "play"]
        if len(plays) > 1:
            raise ValueError("The site can show only one play control in a figure.")
        self.axis = plays[0] if plays else None
        self.start = tuple(each.start for each in self._dials)

    def last(self, setting: Setting) -> int:
        """The number of the last frame, which may depend on the other controls."""
        return 0 if self.axis is None else int(self._go(setting).last)

    def rewinders(self) -> list[int]:
        """The controls that send the film back to its first frame."""
        found = []
        for k, each in enumerate(self._dials):
            if self.axis is not None and len(each.values) > 1:
                self._go(self.start).value = 1
                player = self._go((*self.start[:k], int(not each.start), *self.start[k + 1 :]))
                found += [k] * (player.value == 0 < player.last)
        return found

    def _go(self, setting: Setting) -> Any:
        for control, each, stop in zip(self._controls.values(), self._dials, setting, strict=True):
            if each.kind == "play":
                play = control
            else:
                control.source.value = each.values[stop]
        play.adapt({name: control.read() for name, control in self._controls.items()})
        return play.source


def _steps(low: float, high: float, step: float, start: float) -> list[Any]:
    steps = [low + k * step for k in range(int((high - low) / step + 1e-9) + 1)]
    return sorted({round(value, 10) + 0 for value in (*steps, start, high)})


def _among(kind: str, label: str, named: dict[str, Any], start: Any, **extras: Any) -> Dial:
    values = list(named.values())
    return Dial(kind, label, values, list(named), values.index(start), extras)


def _thumbnail(bits: str, rows: int) -> str:
    ink = np.array([bit == "1" for bit in bits], np.uint8).reshape(rows, -1)
    image, file = Image.fromarray(ink), io.BytesIO()
    image.putpalette(bytes.fromhex(PAPER[1:] + INK[1:]))
    image.save(file, "PNG", optimize=True)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
