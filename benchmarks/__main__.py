"""`make bench` prints the tables of docs/performance.md and docs/tours.md.

ARGS names the parts to run.
"""

import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

PARTS = (
    "recall",
    "noise",
    "lattice",
    "scale",
    "forms",
    "cores",
    "sliders",
    "drag",
    "lessons",
    "tours",
)
PACKAGES = ("numpy", "scipy", "numba", "matplotlib")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def main() -> None:
    parts = sys.argv[1:] or PARTS
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"No part called {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
    # One thread for every contestant. This must be set before NumPy is imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"{processor()}, {os.cpu_count()} cores; Python {platform.python_version()}, {versions}")
    for part in parts:
        print(f"\n## {part}\n", flush=True)
        import_module(f"benchmarks.{part}").main()


if __name__ == "__main__":
    main()
