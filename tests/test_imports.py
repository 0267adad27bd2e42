"""Imports run one way: course → classroom → the mathematics → kernels."""

import ast
import inspect
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
KERNELS, MATHEMATICS, CLASSROOM, COURSE = range(4)
LAYERS = {
    "hopfield_core.kernels": KERNELS,
    "hopfield_core": MATHEMATICS,
    "hopfield_classroom.course": COURSE,
    "hopfield_classroom": CLASSROOM,
}
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text("utf-8")
    for path in ROOT.glob("hopfield_c*/**/*.py")
}
# The layers that may use these libraries.
LIBRARIES = {
    "numba": (KERNELS,),
    **dict.fromkeys(["matplotlib", "ipywidgets", "anywidget", "IPython"], (CLASSROOM, COURSE)),
    "PIL": (CLASSROOM, COURSE),
    **dict.fromkeys(["nbformat", "nbval", "pytest"], (COURSE,)),
    **dict.fromkeys(["ctypes", "llvmlite"], ()),
}


def layer(module):
    return next(level for package, level in LAYERS.items() if module.startswith(f"{package}."))


def imports(module, sources):
    """Each (module, name) that is imported anywhere, be it in a function or only for types."""
    for node in ast.walk(ast.parse(sources[module])):
        if isinstance(node, ast.Import):
            found = [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            found = [(base, alias.name) for alias in node.names]
        else:
            continue
        for base, name in found:
            files = [f"{base}.{name}", f"{base}.{name}.__init__"]
            if whole := next((file for file in files if file in sources), None):
                yield whole, ""
            else:
                yield f"{base}.__init__" if f"{base}.__init__" in sources else base, name


def faults(sources):
    found, graph = [], {module: set() for module in sources}
    for module in sources:
        for target, name in imports(module, sources):
            if target in sources:
                graph[module].add(target)
                if layer(target) > layer(module):
                    found.append(f"{module} imports upwards from {target}")
                if name.startswith("_"):
                    found.append(f"{module} imports the private {name}")
            elif layer(module) not in LIBRARIES.get(target.split(".")[0], [layer(module)]):
                found.append(f"{module} may not use {target}")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        found.append(f"a circle: {error.args[1]}")
    return found


def test_imports_run_one_way():
    assert faults(SOURCES) == []


@pytest.mark.parametrize(
    ("module", "line", "complaint"),
    [
        ("core.run", "if TYPE_CHECKING:\n    from .network import Network", "a circle"),
        ("core.graded", "def later():\n    import hopfield_classroom", "upwards"),
        ("classroom._style", "import hopfield_classroom.course._copies", "upwards"),
        ("core.kernels.tsp", "from .._checks import Array", "upwards"),
        ("core.graded", "from .network import _levels", "private"),
        ("core.graded", "import matplotlib.pyplot", "may not use"),
        ("core.kernels.tsp", "from llvmlite import ir", "may not use"),
        ("classroom._style", "from numba import njit", "may not use"),
    ],
)
def test_a_planted_import_is_found(module, line, complaint):
    name = f"hopfield_{module}"
    assert complaint in " ".join(faults(SOURCES | {name: f"{SOURCES[name]}\n{line}"}))


def test_the_textbook_imports_only_numpy():
    assert list(imports("hopfield_core.textbook", SOURCES)) == [("numpy", "")]


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "import hopfield_core as hc; "
            "[getattr(hc, name) for name in dir(hc) if not name.startswith('read_')]",
            "hopfield_classroom matplotlib IPython PIL",
        ),
        ("import hopfield_core.textbook", "numba scipy"),
        ("import hopfield_classroom.course._saving", "numba matplotlib numpy"),
        ("import hopfield_core.course._saving", "numba matplotlib numpy"),
        ("import hopfield_classroom.course._cli", "matplotlib"),
        ("from hopfield_core import read_cities, read_patterns, read_picture", "matplotlib"),
    ],
)
def test_nothing_heavy_is_loaded_before_it_is_needed(code, unwanted):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.check_output(command, text=True).split()
    assert "hopfield_core" in loaded and not {*unwanted.split()} & {*loaded}


def test_a_signature_reads_as_it_was_written():
    """Expanded, NumPy's ArrayLike fills three lines of the help that `hc.corrupt?` shows."""
    import hopfield_classroom as classroom
    import hopfield_core as hc

    modules = hc, classroom, hc.experiments, hc.graded, hc.modern, hc.theory, hc.tsp
    things = [getattr(module, name) for module in modules for name in module.__all__]
    for kind in filter(inspect.isclass, things[:]):
        things += vars(kind).values()
    shown = [str(inspect.signature(each)) for each in things if inspect.isfunction(each)]
    assert shown and not [text for text in shown if "numpy._typing" in text]
