"""A figure that can be redrawn quickly.

Most of matplotlib's time goes into layout, ticks and labels. So a sheet lays itself out once,
keeps a picture of everything but the data, and draws only the data on top of it.
"""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image

from .._style import DPI, SCREEN_DPI, WIDTH
from ._painting import Axes, Canvas, paint, quick_png

Panels = int | tuple[int, int] | str


class Sheet:
    """Panels on one canvas. Use it inside `styled()`."""

    def __init__(
        self,
        panels: Panels,
        height: float,
        width: float | None,
        widths: Sequence[float] | None,
        heights: Sequence[float] | None,
    ) -> None:
        width = width or (6.4 if panels == 1 else WIDTH)
        self.figure = Figure((width, height), dpi=DPI, layout="constrained")
        self.canvas = Canvas(self.figure)
        self.screen_width = round(width * SCREEN_DPI)
        ratios: dict[str, Any] = {"width_ratios": widths, "height_ratios": heights}
        kind = {"axes_class": Axes}
        self.axes: Any
        if isinstance(panels, str):
            named = self.figure.subplot_mosaic(panels, subplot_kw=kind, **ratios)
            self.axes = [named[letter] for letter in sorted(named)]
        else:
            rows, columns = (1, panels) if isinstance(panels, int) else panels
            self.axes = self.figure.subplots(rows, columns, subplot_kw=kind, **ratios)
        self.panels: list[Any] = (
            list(self.axes) if isinstance(panels, str) else list(self.figure.axes)
        )
        self._places: list[Bbox] = []
        self._background: Any = None
        self._background_key: Any = None
        self.keep()

    def keep(self) -> None:
        """Make all that is drawn so far a backdrop, which `wipe` leaves alone."""
        self._axes_count = len(self.figure.axes)
        self._kept = {artist for ax in self.panels for artist in _contents(ax)}
        self._fresh = [
            (ax.dataLim.frozen(), ax.get_autoscalex_on(), ax.get_autoscaley_on(), ax.get_title())
            for ax in self.panels
        ]

    def wipe(self) -> None:
        """Take away the last frame's data, without the cost of clearing the axes."""
        for ax, (limits, auto_x, auto_y, title) in zip(self.panels, self._fresh, strict=True):
            for artist in self._data(ax):
                artist.remove()
            ax.containers.clear()
            ax.set_prop_cycle(None)
            ax.title.set_text(title)
            ax.dataLim.set(limits.frozen())
            ax.set_autoscalex_on(auto_x)
            ax.set_autoscaley_on(auto_y)

    def still(self) -> bytes:
        """Draw everything once, as a PNG."""
        self.canvas.draw()
        file = io.BytesIO()
        Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB").save(file, "PNG")
        return file.getvalue()

    def frame(self) -> bytes:
        """Draw the data over the remembered background, as a PNG."""
        if len(self.figure.axes) != self._axes_count:
            raise RuntimeError("A live figure cannot gain axes. Make colour bars in its backdrop.")
        data = [artist for ax in self.panels for artist in self._foreground(ax)]
        if [_decoration(ax) for ax in self.panels] != self._background_key:
            self._lay_out()
            for artist in data:
                artist.set_visible(False)
            self.canvas.draw()
            self._background = self.canvas.copy_from_bbox(self.figure.bbox)
            self._background_key = [_decoration(ax) for ax in self.panels]  # as now laid out
            for artist in data:
                artist.set_visible(True)
        self.canvas.restore_region(self._background)
        renderer = self.canvas.get_renderer()
        for artist in data:
            paint(artist, renderer)
        return quick_png(np.asarray(renderer.buffer_rgba()))

    def fits(self) -> bool:
        """Whether every label lies on the page."""
        drawn, page = self.figure.get_tightbbox(), self.figure.bbox_inches.padded(0.02)
        return bool(page.contains(*drawn.p0) and page.contains(*drawn.p1))

    def _lay_out(self) -> None:
        """Keep the first frame's layout, unless this frame's labels need more room."""
        if not self._places:
            self.figure.draw_without_rendering()
            self.figure.set_layout_engine("none")
            self._places = [ax.get_position(original=True) for ax in self.figure.axes]
        for ax, place in zip(self.figure.axes, self._places, strict=True):
            ax.set_position(place)
            ax.set_in_layout(True)
        if not self.fits():
            ConstrainedLayoutEngine().execute(self.figure)

    def _data(self, ax: Axes) -> list[Artist]:
        return [artist for artist in _contents(ax) if artist not in self._kept]

    def _foreground(self, ax: Axes) -> list[Artist]:
        artists = [*self._data(ax), *(ax.spines.values() if ax.axison else ()), ax.title]
        return sorted(filter(Artist.get_visible, artists), key=Artist.get_zorder)


def _contents(ax: Axes) -> list[Artist]:
    """What plotting calls have put on the axes, in the order they were made."""
    furniture = {ax.xaxis, ax.yaxis, ax.patch, *ax.spines.values()}
    furniture |= {child for child in ax.get_children() if isinstance(child, Text)} - {*ax.texts}
    return [artist for artist in ax.get_children() if artist not in furniture]


def _decoration(ax: Axes) -> list[Any]:
    """Everything that the background of these axes depends on."""
    key: list[Any] = [ax.get_xlim(), ax.get_ylim(), ax.get_aspect(), ax.axison]
    for axis in (ax.xaxis, ax.yaxis):
        ticks = list(axis.get_majorticklocs())
        labels = axis.get_major_formatter().format_ticks(ticks)
        key += [axis.get_scale(), axis.get_label_text(), ticks, labels]
    return key
