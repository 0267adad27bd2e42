"""The notebook's names on which a learner's function depends, for saying why it went wrong."""

import dis
from collections.abc import Iterator
from inspect import unwrap
from types import CodeType, FunctionType
from typing import Any


def outside_values(function: Any) -> dict[str, Any]:
    """The globals that a function reads, itself or through the notebook's other functions."""
    found: dict[str, Any] = {}
    waiting = [function]
    while waiting:
        each = unwrap(waiting.pop())
        if isinstance(each, FunctionType) and each.__module__ == function.__module__:
            for name in _read(each.__code__):
                if name not in found and name in each.__globals__:
                    found[name] = each.__globals__[name]
                    waiting += [found[name]] * callable(found[name])
    return found


def _read(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL":
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _read(step.argval)
