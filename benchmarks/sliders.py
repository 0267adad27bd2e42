"""The time to redraw each live figure, beside that of the last release. They take turns."""

import ast
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from heapq import nlargest
from pathlib import Path
from statistics import median
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient

from .measuring import LAST_RELEASE, print_table
from .notebooks import NOTEBOOKS, ROOT, execute, kernel, run_all

SHOWN = 5
MOVING = f"import runpy; bench = runpy.run_path({str(Path(__file__).with_name('moving.py'))!r})"
Times = dict[str, list[float]]


def ask(client: BlockingKernelClient, code: str) -> Any:
    printed = "".join(output.get("text", "") for output in execute(client, f"print({code})"))
    return ast.literal_eval(printed.splitlines()[-1])


def time_lesson(name: str, cache: str) -> list[Times]:
    """Each figure's times in milliseconds: now and, if it had the lesson, at the last release."""
    releases = [root for root in (ROOT, LAST_RELEASE) if (root / "notebooks" / name).exists()]
    with ExitStack() as stack:
        clients = [stack.enter_context(kernel(cache, root))[1] for root in releases]
        with ThreadPoolExecutor() as pool:
            list(pool.map(run_all, clients, [root / "notebooks" / name for root in releases]))
        found: list[Times] = []
        for client in clients:
            execute(client, f"{MOVING}; bench['all'] = bench['live_figures']()")
            found.append({figure: [] for figure in ask(client, "list(bench['all'])")})
        for figure in found[0]:
            busy = [(c, t[figure]) for c, t in zip(clients, found, strict=True) if figure in t]
            for client, _ in busy:
                execute(client, f"bench['moves left'] = bench['moves'](bench['all'][{figure!r}])")
            move = f"bench['make_move'](bench['all'][{figure!r}], bench['moves left'])"
            while busy:
                client, times = busy.pop(0)
                if (seconds := ask(client, move)) is not None:
                    times.append(1e3 * seconds)
                    busy.append((client, times))
    return [{f"{name[:2]} {figure}": t for figure, t in each.items() if t} for each in found]


def main() -> None:
    times: list[Times] = [{}, {}]
    with tempfile.TemporaryDirectory() as cache:
        for path in NOTEBOOKS:
            for release, found in zip(times, time_lesson(path.name, cache), strict=False):
                release |= found
    now, then = ({name: median(t) for name, t in release.items()} for release in times)
    gains = {name: then[name] / now[name] for name in then if name in now}
    rows = [
        [
            label,
            len(ms),
            *(f"{pick(ms):.0f}" for pick in (min, median, max)),
            sum(m > 60 for m in ms),
        ]
        for label, ms in {
            "The last release": list(then.values()),
            "The same figures now": [now[name] for name in gains],
            "All figures now": list(now.values()),
        }.items()
    ]
    print_table(["", "Figures", "Quickest (ms)", "Median", "Slowest", "Above 60 ms"], rows)
    least = min(gains, key=gains.__getitem__)
    print(
        f"The median figure runs at {median(gains.values()):.2f} times the last release's speed. "
        f"The lowest is {gains[least]:.2f} times, for {least}.\n"
    )
    slowest = [name for ms in (then, now) for name in nlargest(SHOWN, ms, ms.__getitem__)]
    speeds = {name: f"{gain:.2f}×" for name, gain in gains.items()}
    rows = [
        [name, round(now[name]), round(max(times[0][name])), speeds.get(name, "")]
        for name in dict.fromkeys(slowest)
    ]
    print_table(["Slowest figures", "Median (ms)", "Slowest frame (ms)", "Relative speed"], rows)
