"""What the course imports and a browser lacks, so that its checks can run there as they are.

Any name can be imported from these packages. A few work, and the rest say why they do not.
"""

import math
import sys
import threading
from collections.abc import Callable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_ABSENT = {"IPython", "PIL", "ipywidgets", "matplotlib", "numba", "pillow_heif", "scipy"}


def _logsumexp(a: Any, axis: Any = None, keepdims: Any = False) -> Any:
    return np.logaddexp.reduce(np.asarray(a, float), axis=axis, keepdims=keepdims)


def _softmax(x: Any, axis: Any = None) -> Any:
    weights = np.exp(x - np.max(x, axis=axis, keepdims=True))
    return weights / weights.sum(axis=axis, keepdims=True)


def _cdist(XA: Any, XB: Any, metric: str = "euclidean") -> Any:
    if metric not in ("euclidean", "sqeuclidean", "cityblock", "chebyshev"):
        raise NotImplementedError(f"In this page, cdist does not know {metric!r}.")
    others, order = np.asarray(XB, float), {"cityblock": 1, "chebyshev": np.inf}.get(metric)
    rows = np.array([np.linalg.norm(others - row, order, axis=1) for row in np.asarray(XA)])
    return rows**2 if metric == "sqeuclidean" else rows


def _hadamard(n: int, dtype: Any = int) -> Any:
    if n < 1 or n & (n - 1):
        raise ValueError("n must be a power of 2.")
    return np.where(np.bitwise_count(np.arange(n)[:, None] & np.arange(n)) % 2, -1, 1).astype(dtype)


def _each(function: Callable[[float], float]) -> Callable[[Any], Any]:
    return lambda x: np.vectorize(function, otypes=[float])(x)[()]


WORKING: dict[str, Any] = {
    "numba.njit": lambda function=None, **_: function or (lambda function: function),
    "scipy.linalg.hadamard": _hadamard,
    "scipy.spatial.distance.cdist": _cdist,
    "scipy.special.erf": _each(math.erf),
    "scipy.special.erfc": _each(math.erfc),
    "scipy.special.expit": lambda x: np.exp(-np.logaddexp(0, -np.asarray(x))),
    "scipy.special.logsumexp": _logsumexp,
    "scipy.special.softmax": _softmax,
    "IPython.core.getipython.get_ipython": lambda: None,
    "IPython.core.inputtransformer2.TransformerManager": lambda: SimpleNamespace(
        transform_cell=str
    ),
}


class Absent(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return WORKING.get(whole := f"{self.__name__}.{name}") or Absent(whole)

    def __call__(self, *_: Any, **__: Any) -> Any:
        raise NotImplementedError(f"{self.__name__} needs the notebook. This page has only NumPy.")


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name.split(".")[0] in _ABSENT else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return Absent(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def install() -> None:
    sys.meta_path.insert(0, _Finder())
    # There are no threads. The checks' timers end endless loops, which is what Stop is for.
    threading.Timer.start = lambda self: None  # type: ignore[method-assign]
    _vectorise_kernels()


def _vectorise_kernels() -> None:
    """Without numba the kernels are plain Python, whose two innermost loops NumPy can take over."""
    from hopfield_core.kernels import synapses

    looped_update, looped_input = synapses.update_sums, synapses.synaptic_input

    def update_sums(sums: Any, sends: Any, j: int, change: int) -> None:
        if isinstance(sends, tuple) or sums.ndim == 2:
            return looped_update(sums, sends, j, change)
        sums += int(change) * sends[j]
        return None

    def synaptic_input(reads: Any, own: Any, sums: Any, total: int, state: Any, i: int) -> Any:
        if reads is None or sums.ndim == 2:
            return looped_input(reads, own, sums, total, state, i)
        return (np.dot(reads[i], sums.astype(float)) - own[i] * state[i]) / state.size

    vars(synapses).update(update_sums=update_sums, synaptic_input=synaptic_input)
