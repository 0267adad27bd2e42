"""As much of `cr` and of matplotlib's axes as the workshops' drawing cells use, drawn as SVG."""

import base64
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from hopfield_classroom._colours import BLUE, GREY, INK, PAPER, RED, colour
from hopfield_classroom.figures._png import quick_png

_COMPUTED = Path(__file__).with_name("computed.npz")
_WIDE, _HIGH, _LEFT, _RIGHT, _TOP, _BOTTOM = 370, 250, 52, 346, 24, 208  # of a panel of curves


class Panel:
    def __init__(self) -> None:
        self._curves: list[tuple[Any, Any, str, str, float]] = []  # x, y, form, colour, width
        self._boxes: list[tuple[Any, Any, str]] = []
        self._texts: list[tuple[float, float, str]] = []
        self._labels: dict[str, str] = {}
        self._settings: dict[str, Any] = {}
        self._image, self._extent, self._turn = "", None, 0

    def set(self, **settings: Any) -> None:
        self._settings |= settings

    def set_ylabel(self, ylabel: str) -> None:
        self.set(ylabel=ylabel)

    def legend(self, *_: Any, **__: Any) -> None:
        """Labels are always shown, and ticks always chosen here."""

    set_xticks = set_yticks = legend

    def plot(self, *data: Any, color: str = "", label: str = "", **style: Any) -> str:
        form = data[-1] if isinstance(data[-1], str) else style.get("linestyle", "-")
        *given, y = (np.asarray(each, float) for each in data if not isinstance(each, str))
        x = given[0] if given else np.arange(len(y))
        color = style.get("markeredgecolor") or color or INK * ("k" in form)
        if not color:
            color, self._turn = colour(self._turn), self._turn + 1
        columns = np.broadcast_arrays(x.reshape(len(x), -1), y.reshape(len(y), -1))
        for xs, ys in zip(*(each.T for each in columns), strict=True):
            self._curves.append((xs, ys, form, color, style.get("linewidth", 1.8)))
        self._labels |= {label: f'stroke="{color}" {_dashes(form)}'}
        return color

    def semilogx(self, *data: Any, **style: Any) -> None:
        self.plot(*data, **style)
        self.set(xscale="log")

    def errorbar(self, x: Any, y: Any, yerr: Any, fmt: str = "-", **style: Any) -> None:
        color = self.plot(x, y, fmt, **style)
        self.plot([x, x], [y - yerr, y + yerr], color=color, linewidth=1)

    def axhline(self, y: float, **style: Any) -> None:
        self.plot([-np.inf, np.inf], [y, y], **style)

    def axvline(self, x: float, **style: Any) -> None:
        self.plot([x, x], [-np.inf, np.inf], **style)

    def axvspan(self, left: float, right: float, color: str, **_: Any) -> None:
        self._boxes.append(([left, right], [-np.inf, np.inf], f"{color}33"))

    def bar(self, x: Any, heights: Any, width: float = 0.8, *, color: Any, **style: Any) -> None:
        for middle, height, fill in zip(x, heights, np.resize(color, len(x)), strict=True):
            self._boxes.append(([middle - width / 2, middle + width / 2], [0, height], fill))
        if (error := style.get("yerr")) is not None:
            self.plot([x, x], [heights - error, heights + error], color=INK, linewidth=1)
        self._labels |= {style.get("label", ""): f'stroke="{color}"'}

    def hist(self, values: Any, edges: Any, color: str, rwidth: float) -> None:
        counts, step = np.histogram(values, edges)[0], edges[1] - edges[0]
        self.bar(edges[:-1] + step / 2, counts, rwidth * step, color=color)

    def text(self, x: float, y: float, words: Any, **_: Any) -> None:
        self._texts.append((x, y, str(words)))

    def imshow(self, values: Any, vmin: float, vmax: float, **_: Any) -> None:
        self.pixels((values - vmin) / (vmax - vmin), "#FFFFFF", BLUE)

    def contourf(self, x: Any, y: Any, heights: Any, levels: int, **_: Any) -> None:
        self.pixels(np.floor(levels * heights[::-1] / heights.max()) / levels, "#56B4E9", "#FFFFFF")
        self._extent = [x[0], x[-1]], [y[0], y[-1]]  # type: ignore[assignment]

    def pixels(self, shares: Any, *shades: str) -> None:
        """A picture whose colours run through the `shades` as its `shares` go from 0 to 1."""
        channels = np.transpose([list(bytes.fromhex(f"{shade[1:]}FF")) for shade in shades])
        rgba = [np.interp(shares, np.linspace(0, 1, len(shades)), each) for each in channels]
        png = base64.b64encode(quick_png(np.dstack(rgba).round().astype(np.uint8))).decode()
        self._image = f'href="data:image/png;base64,{png}" style="image-rendering: pixelated"'

    def shown(self, columns: int) -> dict[str, Any]:
        is_picture = bool(self._image and not self._extent)
        title, ylabel = (self._settings.get(key, "") for key in ("title", "ylabel"))
        if is_picture:
            size = min(columns * 5, 32) if columns > 4 else 12
            wide, high = 200, 200 + 1.6 * size
            body = [f'<image {self._image} x="4" y="{high - 196}" width="192" height="192"/>']
            body.append(_text(100, 1.2 * size, title or ylabel, size=size * (1 + (size == 12) / 6)))
        else:
            wide, high, body = _WIDE, _HIGH + 16 * len(self._labels.keys() - {""}), self._chart()
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {wide} {high}" '
            f'font-family="sans-serif" fill="{INK}">{"".join(body)}</svg>'
        )
        return {"svg": svg, "chart": not is_picture}

    def _chart(self) -> list[str]:
        marks = [*self._curves, *self._boxes, *[self._extent] * bool(self._extent)]
        across = _Axis(self._settings, "x", [mark[0] for mark in marks], _LEFT, _RIGHT)  # type: ignore[index]
        up = _Axis(self._settings, "y", [mark[1] for mark in marks], _BOTTOM, _TOP)  # type: ignore[index]

        def box(x: Any, y: Any) -> str:
            (left, right), (top, bottom) = sorted(across(x)), sorted(up(y))
            return f'x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"'

        body = [f'<rect {box(x, y)} fill="{fill}"/>' for x, y, fill in self._boxes]
        if self._extent:
            body.append(f'<image {self._image} {box(*self._extent)} preserveAspectRatio="none"/>')
        for x, y, form, color, width in self._curves:
            points = [f"{a},{b}" for a, b in zip(across(x), up(y), strict=True)]
            pen = f'fill="none" stroke="{color}"'
            if re.search("[-:]", form):
                pen += f' stroke-width="{width}" {_dashes(form)}'
                body.append(f'<path d="M{"L".join(points)}" {pen}/>')
            if re.search(r"[.os^]", form):
                dots = f'stroke-width="{4 if "." in form else 7}" stroke-linecap="round"'
                body.append(f'<path d="M{"h0M".join(points)}h0" stroke="{color}" {dots}/>')
        for x, y, words in self._texts:
            lines = enumerate(words.splitlines())
            body += [_text(across(x), up(y) + 4 + 14 * k, line) for k, line in lines]
        body.append(f'<path d="M{_LEFT},{_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{GREY}"/>')
        body += [_text(across(x), _BOTTOM + 15, f"{x:g}") for x in across.ticks()]
        body += [_text(_LEFT - 5, up(y) + 4, f"{y:g}", "end") for y in up.ticks()]
        title, xlabel, ylabel = (self._settings.get(k, "") for k in ("title", "xlabel", "ylabel"))
        body += [_text(200, 15, title), _text(200, _BOTTOM + 33, xlabel)]
        body.append(f'<g transform="rotate(-90)">{_text(-116, 12, ylabel)}</g>')
        for k, (label, pen) in enumerate(each for each in self._labels.items() if each[0]):
            y = _HIGH + 16 * k + 5
            body.append(f'<path d="M{_LEFT},{y}h18" {pen} stroke-width="4"/>')
            body.append(_text(_LEFT + 24, y + 4, label, "start"))
        return body


class _Axis:
    def __init__(self, settings: dict[str, Any], name: str, data: Any, *ends: float) -> None:
        self._is_log, self._ends = settings.get(f"{name}scale") == "log", ends
        values = self._scaled(settings.get(f"{name}lim") or np.concatenate(data))
        low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
        margin = 0 if f"{name}lim" in settings else 0.04 * (high - low) or 1
        self._limits = low - margin, high + margin

    def __call__(self, values: Any) -> Any:
        return np.interp(self._scaled(values), self._limits, self._ends).round(1)

    def ticks(self) -> Any:
        low, high = self._limits
        steps = 10 ** np.floor(np.log10((high - low) / 6)) * np.array([1, 2, 5, 10])
        step = max(steps[np.argmax((high - low) / steps <= 6)], self._is_log)
        ticks = np.arange(np.ceil(low / step - 1e-9), high / step + 1e-9) * step + 0.0
        return 10**ticks if self._is_log else ticks

    def _scaled(self, values: Any) -> Any:
        return np.log10(values) if self._is_log else np.asarray(values, float)


def _dashes(form: str) -> str:
    return 'stroke-dasharray="6 4"' * ("--" in form) + 'stroke-dasharray="2 3"' * (":" in form)


def _text(x: float, y: float, words: str, anchor: str = "middle", size: float = 12) -> str:
    plain = escape(re.sub(r"[$\\_]", "", words) if "$" in words else words)
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" font-size="{size}">{plain}</text>'


def _draw_pattern(ax: Panel, state: Any, title: str = "", colour: str = INK) -> None:
    ax.pixels((np.reshape(state, (round(np.size(state) ** 0.5), -1)) + 1) / 2, PAPER, colour)
    ax.set(title=title)


def _draw_matrix(ax: Panel, matrix: Any, title: str = "") -> None:
    ax.pixels((matrix / (np.abs(matrix).max() or 1) + 1) / 2, BLUE, "#FFFFFF", RED)
    ax.set(title=title)


def _choice(_: str, options: Any, value: Any = None) -> Any:
    value = next(iter(options)) if value is None else value
    return options[value] if isinstance(options, Mapping) else value


def _table(headings: Any, rows: Any) -> None:
    lines = [[str(entry) for entry in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print("\n".join("  ".join(map(str.rjust, line, widths)) for line in lines))


def _read_picture(file: Any, shape: tuple[int, int]) -> Any:
    """The site's builder has read the course's own pictures, in the sizes that lessons ask for."""
    with np.load(_COMPUTED) as read:
        if (name := f"{Path(file).stem} {shape[0]} {shape[1]}") not in read:
            raise NotImplementedError("Reading that picture needs the notebook.")
        return read[name].astype(np.int64)


def retrieval_overlap(load: Any) -> Any:
    """The theory's curve without noise, as the site's builder solved it."""
    with np.load(_COMPUTED) as computed:
        return np.interp(load, *computed["theory"])


def offered(show: Callable[[dict[str, Any]], object]) -> dict[str, Any]:
    """The names that take the place of `cr`'s. A live figure is drawn once, as it starts."""

    @contextmanager
    def figure(alt: str, panels: Any = 1, **_: Any) -> Iterator[Any]:
        axes = np.reshape([Panel() for _ in range(np.prod(panels))], panels)
        yield axes[0] if panels == 1 else axes
        columns = axes.shape[-1]
        show({"alt": alt, "columns": columns, "panels": [ax.shown(columns) for ax in axes.flat]})

    def live(alt: str, panels: Any = 1, **settings: Any) -> Callable[[Any], None]:
        def once(draw: Any) -> None:
            names = draw.__code__.co_varnames[1 : draw.__code__.co_argcount]
            with figure(alt, panels) as axes:
                caption = draw(axes, **{name: settings[name] for name in names})
            print(f"At {', '.join(f'{name} = {settings[name]}' for name in names)}.", caption or "")

        return once

    return {
        "figure": figure,
        "live": live,
        "slider": lambda label, low, high, value, *_, **__: value,
        "choice": _choice,
        "toggle": lambda label, value=False: value,
        "progress": lambda items, *_, **__: items,
        "draw_pattern": _draw_pattern,
        "draw_matrix": _draw_matrix,
        "table": _table,
        "read_picture": _read_picture,
    }
