"""Lessons run in real kernels."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

from .measuring import require

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb"))


@contextmanager
def kernel(
    cache: str, release: Path = ROOT
) -> Iterator[tuple[KernelManager, BlockingKernelClient]]:
    """A kernel as a learner has it, on all cores, with its numba cache in the given folder."""
    env = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    manager, client = start_new_kernel(
        kernel_name="python3",
        env=env | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(release)},
        cwd=release / "notebooks",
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
