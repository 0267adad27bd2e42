"""Live figures: a drawing function, its controls, and a picture that follows them."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

import ipywidgets

from .._kernel import prepare_kernel, turn
from .._names import Dependencies
from .._style import missing_glyphs, styled
from ._capture import PYPLOT_ADVICE, Captured, caught
from ._cells import close_widgets, is_opening, parts, remember
from ._controls import Control
from ._downloads import Downloads, offers
from ._picture import ImageEvents, Picture
from ._progress import bars_inside
from ._sheet import Panels, Sheet
from ._stills import check_alt, show_picture

Draw = TypeVar("Draw", bound=Callable[..., Any])


def live(
    alt: str,
    panels: Panels = 1,
    *,
    height: float = 3.5,
    width: float | None = None,
    widths: Sequence[float] | None = None,
    heights: Sequence[float] | None = None,
    backdrop: Callable[[Any], object] | None = None,
    click: tuple[str, str] | None = None,
    button: str | None = None,
    **controls: Control,
) -> Callable[[Draw], Draw]:
    """Decorate `draw(axes, **values)` to show it, and redraw it whenever a control moves.

    The layout arguments are those of `figure`. Each further keyword is a control, whose value
    `draw` gets under the same name. `draw` plots a whole frame with the axes' own methods, and
    not pyplot's; the last frame's data is taken away first. A string that it returns appears
    beneath the picture, and so does whatever it prints.

    `backdrop(axes)` draws what lies behind every frame. A frame is quickest if it only plots and
    sets plain limits, labels and ticks, so put grids, colour bars and styling there too. `click`
    names two sliders that a click on the first panel sets to its x and y. With `button`, a slow
    figure waits for a press of a button with that label.
    """
    check_alt(alt)
    prepare_kernel()
    for name, control in controls.items():
        if not isinstance(control, Control):
            raise TypeError(f"{name} must be a control such as cr.slider(...), not {control!r}.")
    if click and not all(hasattr(getattr(controls.get(n), "source", 0), "step") for n in click):
        raise ValueError(f"click must name two of this figure's sliders, not {click!r}.")

    def decorate(draw: Draw) -> Draw:
        try:
            inspect.signature(draw).bind(None, **controls)
        except TypeError:
            name, arguments = getattr(draw, "__name__", "draw"), ", ".join(["ax", *controls])
            raise TypeError(
                "A live function takes the axes and then each control by its name, so it should "
                f"begin `def {name}({arguments}):`."
            ) from None
        with styled():
            sheet = Sheet(panels, height, width, widths, heights, backdrop)
        figure = LiveFigure(alt, sheet, draw, controls, click, button)
        if is_opening() and not button:
            figure.events.use_subshell(list(parts(figure.view)))
        remember(figure)
        absorbed = bool(figure.picture.printed or figure.picture.problem)
        show_picture(figure.first_frame, alt, sheet.screen_width, figure.view, absorbed)
        return draw

    return decorate


class LiveFigure:
    def __init__(
        self,
        alt: str,
        sheet: Sheet,
        draw: Callable[..., Any],
        controls: dict[str, Control],
        click: tuple[str, str] | None,
        button: str | None,
    ) -> None:
        self.alt, self.sheet, self.draw = alt, sheet, draw
        self.controls, self.click = dict(controls), click
        self.error: BaseException | None = None
        self.picture = Picture(sheet.screen_width)
        self.button = None
        self._bars = ipywidgets.VBox()
        self.downloads: Downloads | None = None
        self._below = ipywidgets.VBox()
        self.events = ImageEvents(alt, self.clicked if click else None)
        self._held = False
        self._dependencies = Dependencies(draw)
        self._shown: dict[str, tuple[Any, str]] = {}  # each control's value, and that in words

        above = [control.view for control in controls.values() if not control.beside]
        beside = [control.view for control in controls.values() if control.beside]
        if button:
            self.button = ipywidgets.Button(
                description=button, button_style="primary", layout={"width": "auto"}
            )
            self.button.on_click(lambda _: self.redraw())
            above.append(self.button)
        self.view = ipywidgets.VBox(
            [
                ipywidgets.HBox(above).add_class("hopfield-controls"),
                self.events,
                self._bars,
                ipywidgets.HBox([*beside, self.picture.view]).add_class("hopfield-body"),
                self._below,
            ]
        ).add_class("hopfield-figure")
        self._sources = {control.source: control.immediate for control in controls.values()}
        for source in self._sources:
            source.observe(self._moved, "value")
        try:
            self._render()  # unguarded, so that a mistake in the cell gives its traceback
        except BaseException:
            self.close()
            raise
        self.first_frame = self.picture.png

    def close(self) -> None:
        """Leave the page, and let go of the controls, which another figure may still be using."""
        while self._sources:
            self._sources.popitem()[0].unobserve(self._moved, "value")
        close_widgets(self.view, sparing=[control.view for control in self.controls.values()])
        self.controls = {}

    def redraw(self) -> None:
        """Draw the present values. A failure is shown in place, under the last good picture."""
        self.error, notice = None, ""
        try:
            with turn() as beside_a_cell, bars_inside(self._bars):
                self._render(notice := self._changed_names(), capturing=not beside_a_cell)
        except (Exception, KeyboardInterrupt, SystemExit) as error:
            self.error = error
            stopped = isinstance(error, KeyboardInterrupt)
            cause = "Interrupted." if stopped else f"{type(error).__name__}: {error}"
            self.picture.show(problem=_lines(cause, self._still_shown(), notice))

    def set(self, values: dict[str, Any]) -> None:
        """Move several controls, and react once."""
        with self._holding():
            for name, value in values.items():
                self.controls[name].source.value = value
        self._changed()

    def clicked(self, across: float, up: float) -> None:
        """Follow a click, given as fractions of the picture's width and height."""
        pixel = self.sheet.figure.transFigure.transform((across, up))
        if self.click and self._panel.contains(*pixel):
            point = zip(self.click, self._to_pixels.inverted().transform(pixel), strict=True)
            self.set({name: _snap(self.controls[name].source, x) for name, x in point})

    def _changed_names(self) -> str:
        if not (changed := self._dependencies.changed()):
            return ""
        return (
            f"Since this figure was made, another cell has set {', '.join(changed)}. If that cell "
            "is yours, use other names in it, and then press ▶▶. If you want the figure to follow "
            "it, run the figure's cell again."
        )

    def _still_shown(self) -> str:
        """Which of the controls the picture has not kept up with."""
        behind = [
            words
            for name, (value, words) in self._shown.items()
            if self.controls[name].source.value != value
        ]
        what = "picture, and anything saved from it, is" if self.downloads else "picture is"
        return f"The {what} still that of {', '.join(behind)}." if behind else ""

    def _first_panel(self) -> str:
        """How the drawing function would write its first panel."""
        name = next(iter(inspect.signature(self.draw).parameters))
        return name + "[0]" * len(getattr(self.sheet.axes, "shape", ()))

    def _moved(self, change: Any) -> None:
        self._changed(immediate=self._sources[change.owner])

    def _changed(self, immediate: bool = False) -> None:
        if self._held:
            return
        if self.button and not immediate:
            self.picture.show(caption=f"Press “{self.button.description}” to use these settings.")
        else:
            self.redraw()

    def _render(self, notice: str = "", capturing: bool = True) -> None:
        def read() -> dict[str, Any]:
            return {name: control.read() for name, control in self.controls.items()}

        try:
            with self._holding():
                values = read()
                for control in self.controls.values():
                    control.adapt(values)
            capture = caught() if capturing else nullcontext(Captured())
            with styled(), offers() as files, capture as captured:
                with self.sheet.wiped() as axes, self._dependencies.running():
                    caption = self.draw(axes, **read())
                png = self.sheet.frame()
                boxes = missing_glyphs(self.sheet.lettering())
            advice = PYPLOT_ADVICE.format(ax=self._first_panel()) if captured.used_pyplot else ""
            self.picture.show(
                png,
                caption=caption if isinstance(caption, str) else "",
                printed=captured.text,
                problem=_lines(notice, advice, *captured.warnings, boxes),
            )
            self._shown = {n: (c.source.value, c.describe()) for n, c in self.controls.items()}
            if self.click:
                ax = self.sheet.panels[0]
                self._panel, self._to_pixels = ax.bbox.frozen(), ax.transData.frozen()
            if files and not self.downloads:
                self.downloads = Downloads()
                self._below.children = [self.downloads]
            if self.downloads:
                self.downloads.files, self.downloads.names = files, list(files)
        finally:
            for control in self.controls.values():
                control.acknowledge()

    @contextmanager
    def _holding(self) -> Iterator[None]:
        self._held = True
        try:
            yield
        finally:
            self._held = False


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))


def _snap(slider: Any, value: float) -> float:
    """The nearest of the slider's stops. The slider itself keeps a value within its ends."""
    if isinstance(slider, ipywidgets.FloatLogSlider):
        return float(value)
    return slider.min + round((value - slider.min) / slider.step) * slider.step
