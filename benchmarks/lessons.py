"""How long a learner waits: for a notebook, for a live figure, and for an interrupt."""

import ast
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

from .measuring import print_table, require, timed

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
DRIVE = "from hopfield_core.course._audit import print_redraw_times; print_redraw_times()"
SLOWEST = 5
ENDLESS = {
    "`experiments.recall_overlap`, N = 8000": (
        "hc.experiments",
        "hc.experiments.recall_overlap(8000, 0.2, 0.5, sweeps=1000, repeats=1000)",
    ),
    "`tsp.solve`, 200 cities": (
        "xy = np.random.default_rng(0).random((200, 2)); d = np.hypot(*(xy - xy[:, None]).T)",
        "while True: hc.tsp.solve(d)",
    ),
    "`Network.run`, N = 50,000, P = 5,000": (
        "xi = hc.random_patterns(5000, 50_000, 0); net = hc.Network.from_patterns(xi)",
        "net.run(xi[0], temperature=2, max_sweeps=10**6)",
    ),
    "`Network.run`, dense, N = 4000": (
        "xi = hc.random_patterns(9, 4000, 0); net = hc.Network(xi.T @ xi / 4000)",
        "net.run(xi[0], temperature=2, max_sweeps=10**6)",
    ),
}


@contextmanager
def kernel(cache: str) -> Iterator[tuple[KernelManager, BlockingKernelClient]]:
    """A kernel as a learner has it, on all cores, with its numba cache in the given folder."""
    env = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    manager, client = start_new_kernel(
        kernel_name="python3",
        env=env | {"NUMBA_CACHE_DIR": cache},
        cwd=NOTEBOOKS[0].parent,
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def execute(client: BlockingKernelClient, code: str) -> list[dict[str, Any]]:
    messages: list[dict[str, Any]] = []
    reply = client.execute_interactive(code, output_hook=messages.append)
    require(reply["content"]["status"] == "ok", f"{code!r} raised {reply['content'].get('evalue')}")
    return [message["content"] for message in messages]


def run_all(client: BlockingKernelClient, path: Path) -> tuple[float, float]:
    """Seconds until the first figure, and until the end."""
    began, first = time.perf_counter(), 0.0
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            outputs = execute(client, cell.source)
            if not first and any("image/png" in output.get("data", ()) for output in outputs):
                first = time.perf_counter() - began
    return first, time.perf_counter() - began


def interrupt(set_up: str, work: str, cache: str) -> float:
    """The longest of five waits between an interrupt and the kernel's reply."""
    waits = []
    with kernel(cache) as (manager, client):
        execute(client, f"import numpy as np, hopfield_core as hc; {set_up}")
        for pause in (8, 1.03, 1.11, 1.17, 1.29):  # the first leaves time to compile
            client.execute(work, stop_on_error=False)
            time.sleep(pause)
            manager.interrupt_kernel()
            seconds, reply = timed(lambda: client.get_shell_msg(timeout=120))
            require(reply["content"].get("ename") == "KeyboardInterrupt", f"{work} ended early")
            waits.append(seconds)
    return max(waits)


def print_figures(figures: dict[str, list[float]]) -> None:
    """The range of the redraw times, and the slowest few. One with a button is counted apart."""
    ranked = sorted(figures.items(), key=lambda item: -median(item[1]))
    rows = [[name, round(1e3 * median(t)), round(1e3 * max(t))] for name, t in ranked]
    sliding = [1e3 * median(t) for name, t in figures.items() if "(button)" not in name]
    slowest = max(1e3 * max(t) for name, t in figures.items() if "(button)" not in name)
    print(
        f"The medians of the {len(sliding)} figures without a button run from {min(sliding):.0f} "
        f"to {max(sliding):.0f} ms, with {median(sliding):.0f} ms in the middle. "
        f"Their slowest single frame takes {slowest:.0f} ms.\n"
    )
    print_table(["Slowest figures", "Median (ms)", "Slowest (ms)"], rows[:SLOWEST])


def main() -> None:
    waits, firsts = [], []
    figures: dict[str, list[float]] = {}
    for path in NOTEBOOKS:
        with tempfile.TemporaryDirectory() as cache:
            with kernel(cache) as (_, client):
                first, cold = run_all(client, path)
            with kernel(cache) as (_, client):
                _, warm = run_all(client, path)
                printed = "".join(output.get("text", "") for output in execute(client, DRIVE))
        firsts.append(first)
        waits.append([path.stem, f"{cold:.1f}", f"{warm:.1f}"])
        times = ast.literal_eval(printed.splitlines()[-1].strip())
        figures |= {f"{path.stem[:2]} {name}": t for name, t in times.items()}
    print(f"First figure of 00, with an empty cache: {firsts[0]:.1f} s.\n")
    print_table(["Notebook", "Empty cache (s)", "Afterwards (s)"], waits)
    print_figures(figures)
    with tempfile.TemporaryDirectory() as cache:
        rows = [[name, f"{interrupt(*code, cache):.2f}"] for name, code in ENDLESS.items()]
    print_table(["Interrupted work", "Longest wait (s)"], rows)
