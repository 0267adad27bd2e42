"""numba's cache of compiled code, made so that any fault in it costs only a compilation.

numba trusts its files. It raises if one is cut short or cannot be written, and runs damaged or
outdated machine code as it finds it.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import caching, serialize

# Kernels contain pieces from each other's files, so a change in any file outdates them all.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))

# A piece of a kernel is compiled into its caller, with no test for division by zero. It makes no
# arrays, and so need not count references to them, which can cost more than all its work.
_PIECE: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
piece = njit(**_PIECE)
summing_piece = njit(**_PIECE, fastmath={"reassoc"})  # which may add up in any order


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit` with these options, cached wherever it can be, and by default without the GIL."""

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher = njit(**{"nogil": True, **options})(function)
        with suppress(RuntimeError, OSError):  # no folder can be written to
            dispatcher._cache = _Cache(function)
        return dispatcher

    return compiled


def _seal(content: bytes) -> bytes:
    return hashlib.sha256(_SOURCES + content).digest()


class _Sealed(caching.CompileResultCacheImpl):
    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(result))
        return content, _seal(content)

    def rebuild(self, context: Any, payload: tuple[bytes, bytes]) -> Any:
        content, seal = payload
        return super().rebuild(context, pickle.loads(content)) if seal == _seal(content) else None


class _Cache(caching.FunctionCache):
    _impl_class = _Sealed

    def load_overload(self, types: Any, context: Any) -> Any:
        try:
            result = super().load_overload(types, context)
        except Exception:
            with suppress(OSError):
                self.flush()  # saving starts by reading the index, so it needs a sound one
            return None
        # After a failed write, the index can point at the code for other types.
        return result if result and tuple(result.signature.args) == tuple(types) else None

    def save_overload(self, types: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(types, result)
