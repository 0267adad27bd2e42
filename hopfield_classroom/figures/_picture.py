"""The picture of a live figure, and the text beneath it."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets
import traitlets

from ._widgets import Custom, script


class ImageEvents(Custom):
    """Gives the stock Image its alt text and clicks, and tells of a kernel that is silent."""

    _esm = script("figure.js")
    alt = traitlets.Unicode().tag(sync=True)
    clickable = traitlets.Bool().tag(sync=True)

    def __init__(self, alt: str, on_click: Callable[[float, float], None] | None) -> None:
        super().__init__(alt=alt, clickable=bool(on_click))
        self._on_click = on_click
        self.on_msg(self._on_message)

    def _on_message(self, _: Any, click: dict[str, float], __: Any) -> None:
        self.send({})  # an empty message only asks whether the kernel is there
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
