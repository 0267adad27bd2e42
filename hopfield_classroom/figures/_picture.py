"""The picture of a live figure, and the text beneath it."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets
import traitlets
from IPython.core.getipython import get_ipython

from .._kernel import turn
from ._widgets import Custom, script


class ImageEvents(Custom):
    """Gives the stock Image its alt text and clicks, and tells of a kernel that is silent."""

    _esm = script("figure.js")
    alt = traitlets.Unicode().tag(sync=True)
    clickable = traitlets.Bool().tag(sync=True)
    in_subshell = traitlets.List(traitlets.Unicode()).tag(sync=True)  # the ids of widgets

    def __init__(self, alt: str, on_click: Callable[[float, float], None] | None) -> None:
        super().__init__(alt=alt, clickable=bool(on_click))
        self._on_click = on_click
        self.on_msg(self._on_message)

    def use_subshell(self, widgets: list[ipywidgets.Widget]) -> None:
        """Have the page make a subshell for these widgets' messages, if it can."""

        def greet(greeting: Any, _: Any) -> None:
            # ipykernel 7.4 gives a widget's messages to the shell from which it last spoke.
            for widget in widgets:
                if widget.comm and isinstance(widget, ipywidgets.DOMWidget):
                    widget.send_state("tooltip")
            greeting.close()

        # One of these would announce its rounded start to the main shell, and be mute until that
        # replied. The page undoes this when it is ready.
        for widget in widgets:
            if isinstance(widget, ipywidgets.FloatLogSlider):
                widget.continuous_update = False
        shell: Any = get_ipython()
        shell.kernel.comm_manager.register_target("hopfield.subshell", greet)
        self.in_subshell = [widget.model_id for widget in widgets]

    def _on_message(self, _: Any, click: dict[str, float], __: Any) -> None:
        with turn():  # an empty message only asks whether a frame could be drawn
            self.send({})
        if click and self._on_click:
            self._on_click(click["x"], click["y"])


class Picture:
    """A PNG, with a `caption`, whatever was `printed`, and any `problem`, all as plain text."""

    def __init__(self, width: int) -> None:
        self.caption = self.printed = self.problem = ""
        self._image = ipywidgets.Image(format="png", width=width)
        self._text = ipywidgets.HTML()
        self.view = ipywidgets.VBox([self._image, self._text]).add_class("hopfield-picture")

    @property
    def png(self) -> bytes:
        return bytes(self._image.value)

    def show(self, png: bytes | None = None, **texts: str) -> None:
        """Change the picture, or any of the three texts."""
        if png is not None:
            self._image.value = png
        vars(self).update(texts)
        self._text.value = (
            f'<p class="hopfield-caption">{escape(self.caption)}</p>'
            f'<p class="hopfield-printed">{escape(self.printed)}</p>'
            f'<p class="hopfield-problem" role="alert">{escape(self.problem)}</p>'
        )
