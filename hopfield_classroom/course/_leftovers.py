"""Definitions that a lesson no longer has, but that a learner's cells still use."""

import ast
import builtins
from collections.abc import Iterable

from nbformat import NotebookNode

from .._cell_code import bound_names, checks, plain_python

_DEFINITIONS = ast.FunctionDef | ast.ClassDef | ast.Assign | ast.Import | ast.ImportFrom


def names_set(cells: Iterable[NotebookNode]) -> set[str]:
    code = (plain_python(cell.source) for cell in cells if cell.cell_type == "code")
    return set().union(*map(bound_names, code))


def needed_by(cell: NotebookNode, old: Iterable[NotebookNode], known: set[str]) -> str:
    """The statements of the `old` cells that give `cell` the names which are not `known`."""
    known = known | names_set([cell]) | set(vars(builtins))
    wanted, needed = _names_used(_statements(cell)) - known, list[str]()
    for each in reversed([c for c in old if not checks(c.source)]):
        for statement in reversed(_statements(each)):
            text = ast.unparse(statement)
            is_plain = isinstance(statement, _DEFINITIONS) and not text.startswith("@")
            if is_plain and (given := bound_names(text) & wanted):
                needed.insert(
                    0, ast.get_source_segment(plain_python(each.source), statement) or text
                )
                wanted = (wanted - given) | (_names_used([statement]) - known - given)
    return "\n".join(needed)


def _statements(cell: NotebookNode) -> list[ast.stmt]:
    try:
        return ast.parse(plain_python(cell.source)).body if cell.cell_type == "code" else []
    except (SyntaxError, ValueError, RecursionError):
        return []


def _names_used(statements: list[ast.stmt]) -> set[str]:
    """The names that are read, apart from a function's own arguments and variables."""
    used = set()
    for statement in statements:
        nodes = list(ast.walk(statement))
        own = {node.arg for node in nodes if isinstance(node, ast.arg)}
        names = [node for node in nodes if isinstance(node, ast.Name)]
        own |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
        used |= {node.id for node in names} - own
    return used
