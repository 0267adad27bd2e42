"""The jitted loops: the only code that imports numba. Not part of the public interface.

A kernel checks nothing and seeds nothing; its caller does both. A kernel cannot be interrupted, so
its caller hands it at most about 0.2 s of work at a time.
"""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
