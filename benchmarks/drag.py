"""Pictures shown in a second while a mouse drags lesson 00's slider, in JupyterLab in Chromium."""

import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import lab
import nbformat

from .measuring import LAST_RELEASE, print_table, require
from .notebooks import ROOT

LESSON = "00_start_here.ipynb"
SECONDS, MOVES, DRAGS = 1.5, 90, 5
# A picture counts once it is decoded and the browser has come to paint it.
COUNT = """image => {
  window.shown = [];
  let last = image.src;
  (function look() {
    if (image.complete && image.src !== last) {
      last = image.src;
      shown.push(performance.now());
    }
    requestAnimationFrame(look);
  })();
}"""


def drag(page: Any, handle: Any, to: float) -> tuple[float, float]:
    """Pictures a second, and the milliseconds from the mouse's stopping to the last of them."""
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    began, clock = page.evaluate("performance.now()"), time.perf_counter()
    while (share := (time.perf_counter() - clock) / SECONDS) < 1:
        page.mouse.move(x + (to - x) * share, y)
        time.sleep(max(0, clock + SECONDS * (share + 1 / MOVES) - time.perf_counter()))
    ended = page.evaluate("performance.now()")
    page.mouse.up()
    page.wait_for_timeout(1500)
    shown = [moment for moment in page.evaluate("shown") if moment > began]
    require(shown, "the picture did not follow the slider")
    return 1e3 * sum(moment <= ended for moment in shown) / (ended - began), shown[-1] - ended


def measure(release: Path, density: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        scratch, lesson = Path(folder), nbformat.read(release / "notebooks" / LESSON, 4)
        first = next(cell for cell in lesson.cells if cell.cell_type == "code")
        first.source = (
            f"import os, sys; sys.path.insert(0, {str(release)!r})\n"
            f"os.environ['NUMBA_CACHE_DIR'] = {folder!r}\n{first.source}"
        )
        (scratch / "course").mkdir()
        nbformat.write(lesson, scratch / "course" / LESSON)
        with lab.jupyterlab(scratch, density=density) as page:
            lab.run_all(page)
            figure = lab.live_figure(page, 0)
            figure.locator(".hopfield-picture img").evaluate(COUNT)
            rail, handle = (
                figure.locator(".noUi-base").bounding_box(),
                figure.locator(".noUi-handle"),
            )
            ends = [rail["x"] + rail["width"] * (k % 2) for k in range(DRAGS + 1)]
            rates, lags = zip(*[drag(page, handle, end) for end in ends][1:], strict=True)
    return [f"{median(rates):.1f}", f"{max(0, median(lags)):.0f}"]


def main() -> None:
    if not lab.CHROMIUM:
        print("This needs Chromium, on PATH or in CHROMIUM.")
        return
    rows = (
        [name, density, *measure(release, density)]
        for density in (1, 2)
        for name, release in (("Last", LAST_RELEASE), ("Now", ROOT))
    )
    print_table(["Release", "Screen's density", "Pictures a second", "Lag at the end (ms)"], rows)
