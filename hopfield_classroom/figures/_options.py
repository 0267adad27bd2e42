"""A reader's arguments, as a learner types them beside an upload. Nothing in them is run."""

import ast
import inspect
from collections.abc import Callable
from typing import Any

_FORM = (
    "Write each option as name=value, with quotes round a name and brackets round several numbers. "
    'For example: sheet="My towns", shape=(7, 5), columns=range(35)'
)
_MAX_RANGE = 2**20


def takes_options(read: Callable[..., Any]) -> bool:
    try:
        return len(inspect.signature(read).parameters) > 1
    except ValueError:  # some built-in functions have no signature
        return False


def parse_options(text: str) -> dict[str, Any]:
    """The keywords in such text as `shape=(5, 5), columns=range(1, 26)`."""
    straight = text.translate(str.maketrans("“”‘’", "\"\"''")).strip().removesuffix(".")
    try:
        call = ast.parse(f"read({straight})", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            options = {each.arg or "": _value(each.value) for each in call.keywords}
            if "" not in options:
                return options
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError, OverflowError):
        pass
    raise ValueError(_FORM)


def _value(node: ast.expr) -> Any:
    if isinstance(node, ast.Name):  # a word whose quotes were forgotten
        return {"true": True, "false": False}.get(node.id.lower(), node.id)
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "range":
        return range(*map(ast.literal_eval, node.args))[:_MAX_RANGE]
    return ast.literal_eval(node)
