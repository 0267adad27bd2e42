"""A Jupyter server extension that saves the course's live figures as still pictures.

A saved widget is dead without its kernel, and would reopen as "model not found". Widgets that the
course did not make are left alone.
"""

from typing import Any

from .._outputs import MARK, WIDGET_VIEW


def keep_stills(notebook: dict[str, Any]) -> None:
    """Take the widget view out of each of the course's outputs, in place."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if output.get("metadata", {}).get(MARK):
                output.get("data", {}).pop(WIDGET_VIEW, None)


def _before_save(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        keep_stills(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_before_save)
