"""The jitted loops: the only code that imports numba. Not part of the public interface.

A kernel checks nothing and seeds nothing; its caller does both. A kernel cannot be interrupted, so
its caller hands it at most about 0.2 s of work at a time.
"""

import atexit
import shutil
import tempfile
from typing import Any, TypeAlias

from numba import config, njit
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def _ensure_cache() -> None:
    """Fall back on a temporary cache where neither the package nor the home folder is writable."""
    try:
        njit(cache=True)(_ensure_cache)
    except RuntimeError:
        config.CACHE_DIR = tempfile.mkdtemp(prefix="hopfield-kernels-")
        atexit.register(shutil.rmtree, config.CACHE_DIR, ignore_errors=True)


_ensure_cache()
