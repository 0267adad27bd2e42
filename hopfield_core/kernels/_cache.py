"""How kernels are compiled and cached. Any fault in the cache costs only a compilation.

`cache=True` trusts its files. It raises if one is cut short or cannot be written, runs damaged
machine code as it finds it, and misses a change in a function that was inlined from another file.
The remedy needs numba's private classes, so where they are missing, nothing is cached.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))

# These are compiled into their callers, with no test for division by zero.
inlined = njit(forceinline=True, error_model="numpy")
inlined_sum = njit(forceinline=True, error_model="numpy", fastmath={"reassoc"})  # in any order


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit` with these options, without the GIL, and cached wherever it can be."""

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher = njit(nogil=True, **options)(function)
        with suppress(Exception):  # no folder can be written to, or numba has changed
            dispatcher._cache = _checked_cache()(function)
        return dispatcher

    return compiled


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(_SOURCES + content).digest()


@cache
def _checked_cache() -> type:
    from numba.core.caching import FunctionCache
    from numba.core.serialize import dumps

    plain: Any = FunctionCache._impl_class

    class WithChecksum(plain):
        def reduce(self, result: Any) -> tuple[bytes, bytes]:
            content = dumps(super().reduce(result))
            return content, _checksum(content)

        def rebuild(self, context: Any, payload: tuple[bytes, bytes]) -> Any:
            content, checksum = payload
            if checksum != _checksum(content):
                return None
            return super().rebuild(context, pickle.loads(content))

    class Cache(FunctionCache):
        _impl_class = WithChecksum

        def load_overload(self, types: Any, context: Any) -> Any:
            try:
                result = super().load_overload(types, context)
            except Exception:
                with suppress(Exception):
                    self.flush()  # saving starts by reading the index, so it needs a sound one
                return None
            # After a failed write, the index can point at the code for other types.
            return result if result and tuple(result.signature.args) == tuple(types) else None

        def save_overload(self, types: Any, result: Any) -> None:
            with suppress(Exception):
                super().save_overload(types, result)

    return Cache
