"""Clocks and tables for the benchmarks, and the last release to measure against."""

import importlib.util
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

Result = TypeVar("Result")

LAST_RELEASE = Path(__file__).parents[1] / ".peers" / "released"  # `make bench` puts it there


@cache
def last_release() -> Any:
    """That release's `hopfield_core`, under another name so that both can be loaded."""
    source = LAST_RELEASE / "hopfield_core" / "__init__.py"
    spec: Any = importlib.util.spec_from_file_location("last_release", source)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def race(*works: Callable[[], object], rounds: int = 15) -> list[float]:
    """Each work's median seconds. They take turns, so a busy spell slows them all alike."""
    times = [[timed(work)[0] for work in works] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:], strict=True)]


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The shortest time in seconds over `repeats` calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - began)
    return best, result


def require(correct: object, what: str) -> None:
    if not correct:
        raise SystemExit(f"Wrong answer: {what}.")


def figure(number: float) -> str:
    """Three significant digits."""
    return f"{float(f'{number:.3g}'):,g}"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for line in chain([headings, ["---"] * len(headings)], rows):  # each as soon as it is known
        print("| " + " | ".join(map(str, line)) + " |", flush=True)
    print()
