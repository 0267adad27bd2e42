"""Which earlier pieces of code a piece needs. This runs in the page too."""

import ast
import symtable
from collections.abc import Iterator
from functools import cache

from hopfield_classroom._cell_code import bound_names, scopes


def needed(cells: list[str]) -> tuple[str, ...]:
    """The last cell, after those that set or change what it reads, and so on backwards."""
    kept, wanted = [cells[-1]], needs(cells[-1])
    for cell in reversed(cells[:-1]):
        bound, changed = _touched(cell)
        if (bound | changed) & wanted:
            kept.append(cell)
            wanted |= needs(cell) | changed
    return tuple(reversed(kept))


@cache
def _touched(cell: str) -> tuple[set[str], set[str]]:
    return bound_names(cell), set(changed_in_place(ast.parse(cell)))


def changed_in_place(node: ast.AST) -> Iterator[str]:
    """The names whose objects are changed in place, as by `a[0] = 1`, `a += 1` or `a.sort()`."""
    target: ast.AST | None = None
    if isinstance(node, ast.AugAssign):
        target = node.target
    elif isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
        target = node.value
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        target = getattr(node.value.func, "value", None)
        if ast.unparse(node.value.func) == "np.fill_diagonal":
            target = node.value.args[0]
    while isinstance(target, ast.Subscript | ast.Attribute):
        target = target.value
    if isinstance(target, ast.Name) and target.id not in ("cr", "hc", "np"):
        yield target.id
    if not isinstance(node, ast.FunctionDef):
        for child in ast.iter_child_nodes(node):
            yield from changed_in_place(child)


def needs(source: str) -> set[str]:
    """The globals that a cell takes from elsewhere, or that its functions read later on."""
    needed: set[str] = set()
    bound: set[str] = set()
    for statement in ast.parse(source).body:
        text = ast.unparse(statement)
        own = bound_names(text)
        for name, later in _globals_read(scopes(text)):
            feeds_itself = isinstance(statement, ast.Assign | ast.AugAssign) and name in own
            if later or name not in bound | own or (feeds_itself and name not in bound):
                needed.add(name)
        bound |= own
    return needed


def _globals_read(
    table: symtable.SymbolTable, within_function: bool = False
) -> Iterator[tuple[str, bool]]:
    """Each global that code reads, and whether it is read only when some function is called."""
    for symbol in table.get_symbols():
        if symbol.is_referenced() and (symbol.is_global() or table.get_type() == "module"):
            yield symbol.get_name(), within_function
    for child in table.get_children():
        at_once = child.get_name().strip("<>") in ("genexpr", "lambda")
        yield from _globals_read(child, within_function or not at_once)
