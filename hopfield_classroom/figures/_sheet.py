"""A figure that can be redrawn quickly.

Most of matplotlib's time goes into layout, ticks and labels. So a sheet lays itself out once,
keeps a picture of everything but the data, and draws only the data on top of it. A frame that does
anything unusual is left to matplotlib, and the next one gets a new figure.
"""

import io
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image

from .._style import DPI, SCREEN_DPI, WIDTH
from ._painting import Axes, Canvas, paint
from ._png import quick_png
from ._wiping import Wiper, tick_length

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
        backdrop: Callable[[Any], object] | None = None,
    ) -> None:
        width = width or (6.4 if panels == 1 else WIDTH)
        self.screen_width = round(width * SCREEN_DPI)
        self._size, self._grid, self._backdrop = (width, height), panels, backdrop
        self._ratios: dict[str, Any] = {"width_ratios": widths, "height_ratios": heights}
        self._places: list[Bbox] = []
        self._build()

    def _build(self) -> None:
        self.figure = Figure(self._size, dpi=DPI, layout="constrained")
        self.canvas = Canvas(self.figure)
        grid, kind = self._grid, {"axes_class": Axes}
        self.axes: Any
        if isinstance(grid, str):
            named = self.figure.subplot_mosaic(grid, subplot_kw=kind, **self._ratios)
            self.axes = [named[letter] for letter in sorted(named)]
        else:
            rows, columns = (1, grid) if isinstance(grid, int) else grid
            self.axes = self.figure.subplots(rows, columns, subplot_kw=kind, **self._ratios)
        self.panels: list[Any] = list(self.axes if isinstance(grid, str) else self.figure.axes)
        if self._backdrop:
            self._backdrop(self.axes)
        self._homes = {ax: ax.get_position(original=True) for ax in self.panels}
        self._wipers = [Wiper(ax) for ax in self.panels]
        self._parts = self.figure.get_children()
        self._backgrounds: dict[str, tuple[Any, dict[Any, Bbox]]] = {}  # with their layouts
        self._key, self._drawn = "", list[Artist]()
        self.unusual = False

    @contextmanager
    def wiped(self) -> Iterator[Any]:
        """Give axes with nothing but the backdrop on them, on which to draw the next frame."""
        if self.unusual:
            self._build()
        for wiper in self._wipers:
            wiper.wipe()
        others = [part for part in self._parts if part not in self.panels]
        for part in others:
            part.stale = False
        with ExitStack() as stack:
            for wiper in self._wipers:
                stack.enter_context(wiper.watching(self._note_unusual))
            try:
                yield self.axes
            finally:
                if self.figure.get_children() != self._parts or any(p.stale for p in others):
                    self._note_unusual()

    def still(self) -> bytes:
        """Draw everything once, as a PNG."""
        self.canvas.draw()
        file = io.BytesIO()
        Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB").save(file, "PNG")
        return file.getvalue()

    def frame(self) -> bytes:
        """Draw the data over the remembered background, as a PNG."""
        if self.unusual:
            _move({ax: home for ax, home in self._homes.items() if ax.get_in_layout()})
            self.figure.set_layout_engine("constrained")
            self.canvas.draw()
            return quick_png(np.asarray(self.canvas.buffer_rgba()))
        data = self._drawn = self._foreground()
        key = self._decoration()
        if key not in self._backgrounds:
            key = self._draw_background(data)
        elif key != self._key:
            _move(self._backgrounds[key][1])
            for ax in self.panels:
                ax.apply_aspect()
        self._key = key
        self.canvas.restore_region(self._backgrounds[key][0])
        renderer = self.canvas.get_renderer()
        for artist in data:
            paint(artist, renderer)
        return quick_png(np.asarray(renderer.buffer_rgba()))

    def lettering(self) -> str:
        """The text of the last frame, run together."""
        parts = [self.figure] if self.unusual else self._drawn
        texts = [text.get_text() for part in parts for text in part.findobj(Text)]
        return "".join(texts) + ("" if self.unusual else self._key)

    def fits(self) -> bool:
        """Whether every label lies on the page."""
        drawn, page = self.figure.get_tightbbox(), self.figure.bbox_inches.padded(0.02)
        return bool(page.contains(*drawn.p0) and page.contains(*drawn.p1))

    def _decoration(self) -> str:
        return str([_decoration(ax) for ax in self.panels])

    def _draw_background(self, data: list[Artist]) -> str:
        self._lay_out()
        for artist in data:
            artist.set_visible(False)
        self.canvas.draw()
        for artist in data:
            artist.set_visible(True)
        key = self._decoration()  # as now laid out
        places = {ax: ax.get_position(original=True) for ax in self.figure.axes}
        self._backgrounds = dict([*self._backgrounds.items()][-1:])  # two, at 3 MB each
        self._backgrounds[key] = self.canvas.copy_from_bbox(self.figure.bbox), places
        return key

    def _note_unusual(self) -> None:
        self.unusual = True

    def _lay_out(self) -> None:
        """Keep the first frame's layout, unless this frame's labels need more room."""
        if not self._places:
            ConstrainedLayoutEngine().execute(self.figure)
            self._places = [ax.get_position(original=True) for ax in self.figure.axes]
        self.figure.set_layout_engine("none")
        _move(dict(zip(self.figure.axes, self._places, strict=True)))
        if self._is_crowded():
            ConstrainedLayoutEngine().execute(self.figure)

    def _is_crowded(self) -> bool:
        page = self.figure.bbox.padded(0.02 * DPI)
        reach = {ax: box for ax in self.figure.axes if (box := ax.get_tightbbox())}
        return not all(
            page.contains(*b.p0) and page.contains(*b.p1) for b in reach.values()
        ) or any(
            reach[one].fully_overlaps(other.bbox) and not one.bbox.fully_overlaps(other.bbox)
            for one, other in itertools.permutations(reach, 2)
        )

    def _foreground(self) -> list[Artist]:
        artists: list[Artist] = []
        for wiper in self._wipers:
            ax = wiper.ax
            spines = ax.spines.values() if ax.axison and ax.get_frame_on() else ()
            shown = filter(Artist.get_visible, [*wiper.data(), *spines, ax.title])
            artists += sorted(shown, key=Artist.get_zorder) if ax.get_visible() else ()
        return artists


def _move(places: dict[Any, Bbox]) -> None:
    for ax, place in places.items():
        ax.set_position(place)
        ax.set_in_layout(True)


def _decoration(ax: Axes) -> list[Any]:
    """Everything that the background of these axes, or the room that they need, depends on."""
    key: list[Any] = [ax.get_xlim(), ax.get_ylim(), ax.get_aspect(), ax.axison, ax.get_frame_on()]
    key += [len(ax.get_title().splitlines()), ax.get_legend() is None]
    for axis in (ax.xaxis, ax.yaxis):
        ticks = list(axis.get_majorticklocs())
        labels = axis.get_major_formatter().format_ticks(ticks)
        key += [axis.get_scale(), axis.get_label_text(), ticks, labels]
        key += [list(axis.get_minor_locator()()), tick_length(axis)]
    return key
