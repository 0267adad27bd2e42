"""The names under which this package used to hold what is now in `hopfield_classroom`.

Learners' notebooks, installed scripts, servers' settings and pickles still use them. Nothing else
in the core refers to the classroom, and nothing is imported until one of them is asked for.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

READERS = ("read_cities", "read_patterns", "read_picture")
_PACKAGES = {
    "hopfield_core.classroom": "hopfield_classroom",
    "hopfield_core.course": "hopfield_classroom.course",
    "hopfield_core.files": "hopfield_classroom.readers",
}


def reader(name: str) -> Any:
    return getattr(import_module("hopfield_classroom"), name)


class Aliases(MetaPathFinder, Loader):
    """Makes an import under an old name give the very module that the new name does."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        for old, new in _PACKAGES.items():
            if f"{name}.".startswith(f"{old}.") and find_spec(moved := name.replace(old, new, 1)):
                return ModuleSpec(name, self, loader_state=moved)
        return None

    def exec_module(self, module: ModuleType) -> None:
        spec: Any = module.__spec__
        sys.modules[spec.name] = import_module(spec.loader_state)
