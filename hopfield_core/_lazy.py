"""Packages whose names are imported when they are first used."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def lazy_imports(package: str) -> Callable[[str], Any]:
    """A `__getattr__` that gives a package's modules, and what it imports `if TYPE_CHECKING`.

    Editors read those imports too, so they are written only once.
    """
    module = sys.modules[package]
    sources = {
        alias.name: "." * statement.level + statement.module
        for block in ast.parse(inspect.getsource(module)).body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }

    def get(name: str) -> Any:
        if name in sources:
            return getattr(import_module(sources[name], package), name)
        if name.isidentifier() and name[0] != "_" and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}", name=name, obj=module)

    return get
