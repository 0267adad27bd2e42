"""Steps that numba has no words for, written in the language that it compiles to."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._cache import kernel

LANES = 64  # entries that `narrow_dot` takes at once

_POINTER, _WORD = ir.IntType(8).as_pointer(), ir.IntType(32)
_DRAW = ir.FunctionType(ir.DoubleType(), [_POINTER])
# NumPy's documented `bitgen_t`: the state, next_uint64, next_uint32 and next_double.
_BITGEN = ir.LiteralStructType([_POINTER, _POINTER, _POINTER, _DRAW.as_pointer()])


def stream_of(rng: np.random.Generator) -> int:
    """The address by which `uniform` knows `rng`. It is good for as long as `rng` is kept.

    numba can take a Generator itself, but unpacking one costs more than a small network's run.
    """
    return _open_capsule(id(rng.bit_generator.capsule))


@kernel(nogil=False)
def _open_capsule(capsule: int) -> int:
    return _pointer_in(capsule)


@intrinsic
def _pointer_in(_: Any, capsule: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        form = ir.FunctionType(_POINTER, [_POINTER, _POINTER])
        look = cgutils.get_or_insert_function(builder.module, form, "PyCapsule_GetPointer")
        name = context.insert_const_string(builder.module, "BitGenerator")
        found = builder.call(look, [builder.inttoptr(arguments[0], _POINTER), name])
        return builder.ptrtoint(found, arguments[0].type)

    return types.intp(types.intp), emit


@intrinsic
def uniform(_: Any, stream: Any) -> Any:
    """The very number that `rng.random()` would give."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        bitgen = builder.load(builder.inttoptr(arguments[0], _BITGEN.as_pointer()))
        return builder.call(builder.extract_value(bitgen, 3), [builder.extract_value(bitgen, 0)])

    return types.float64(types.intp), emit


@intrinsic
def prefetch(_: Any, address: Any) -> Any:
    """Ask for the memory at an address, without waiting for it. No address can do harm."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> None:
        form = ir.FunctionType(ir.VoidType(), [_POINTER, _WORD, _WORD, _WORD])
        ask = builder.module.declare_intrinsic("llvm.prefetch", [_POINTER], form)
        to_read, keep_close, as_data = _WORD(0), _WORD(3), _WORD(1)
        builder.call(ask, [builder.inttoptr(arguments[0], _POINTER), to_read, keep_close, as_data])

    return types.void(types.intp), emit


@intrinsic
def narrow_dot(_: Any, octets: Any, shorts: Any, count: Any) -> Any:
    """The dot product of the int8 and the int16 at two addresses. `count` is a multiple of `LANES`.

    Many processors multiply and add neighbouring pairs in one step. For a plain loop, the compiler
    uses that step on only half of a register.
    """

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        sums = ir.VectorType(_WORD, LANES // 2)
        total = cgutils.alloca_once_value(builder, sums(None))
        with cgutils.for_range(builder, builder.udiv(arguments[2], arguments[2].type(LANES))) as at:
            factors = []
            for address, bits in zip(arguments, (8, 16), strict=False):
                start = builder.inttoptr(
                    address, ir.VectorType(ir.IntType(bits), LANES).as_pointer()
                )
                narrow = builder.load(builder.gep(start, [at.index]), align=1)
                factors.append(builder.sext(narrow, ir.VectorType(_WORD, LANES)))
            products = builder.mul(*factors)
            even, odd = (
                builder.shuffle_vector(products, products, sums(list(range(first, LANES, 2))))
                for first in (0, 1)
            )
            builder.store(builder.add(builder.load(total), builder.add(even, odd)), total)
        name = f"llvm.vector.reduce.add.v{LANES // 2}i32"
        add_up = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_WORD, [sums]), name
        )
        return builder.call(add_up, [builder.load(total)])

    return types.int32(types.intp, types.intp, types.intp), emit
