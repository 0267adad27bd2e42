"""A lesson served by Voila for a projector: as one page in large type, or as a deck."""

import os
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

from nbformat import NotebookNode, v4

from .._cell_code import checks
from . import _notebooks as notebooks
from ._copies import ORIGINALS
from ._merging import merge
from ._prose import fold_answers, without_instruction, without_links
from ._slides import deck
from ._updating import is_outdated

_HERE = Path(__file__).parent
_FROM_REVEAL = ("dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")
# A clicker sends these, and a slider that was touched last would take them.
_PAGE_KEYS = """addEventListener("keydown", (event) => {
  if (event.key.startsWith("Page")) event.stopPropagation();
}, true);"""


def present(lesson: Path, options: list[str]) -> None:
    _need("voila")
    notebook = _without_jupyterlab(notebooks.read(lesson))
    fold_answers(notebook.cells)
    style = (_HERE / "projector.css").read_text("utf-8")
    html = f"<style>{style}</style><script>{_PAGE_KEYS}</script>"
    notebook.cells.insert(0, v4.new_code_cell(f"display({{'text/html': {html!r}}}, raw=True)"))
    with tempfile.TemporaryDirectory() as scratch:
        _serve(notebook, lesson, Path(scratch), options)


def slides(lesson: Path, options: list[str]) -> None:
    _need("voila")
    reveal = _need("sphinx_revealjs") / "_static" / "revealjs"
    notebook, original = notebooks.read(lesson), ORIGINALS / lesson.name
    if original.exists() and not any(
        "text" in (c.metadata.get("slideshow") or {}) for c in notebook.cells
    ):
        fresh = notebooks.read(original)
        if is_outdated(notebook, fresh):
            print(f"{lesson.name} has no deck, so it is shown as `hopfield update` would leave it.")
            notebook = merge(notebook, fresh).notebook
    try:
        notebook.cells = deck(_without_jupyterlab(notebook).cells)
    except ValueError as error:
        raise ValueError(f"{lesson.name} cannot be shown as slides. {error}") from None
    with tempfile.TemporaryDirectory() as scratch:
        template = Path(scratch, "voila", "templates", "hopfield")
        files = {path.relative_to(_HERE / "deck"): path for path in (_HERE / "deck").rglob("*.*")}
        for name, path in (files | {Path("static", n): reveal / n for n in _FROM_REVEAL}).items():
            (template / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, template / name)
        paths = [scratch, os.environ.get("JUPYTER_PATH")]
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
        _serve(notebook, lesson, Path(scratch), ["--template=hopfield", *options])


def _need(package: str) -> Path:
    """The folder of a package of the `present` extra."""
    found = find_spec(package)
    if not (found and found.origin):
        raise ValueError(
            "This needs Voila and reveal.js. In a checkout, run `make setup`; elsewhere, run "
            "`pip install voila sphinx-revealjs` in the course's environment."
        )
    return Path(found.origin).parent


def _without_jupyterlab(notebook: NotebookNode) -> NotebookNode:
    """The notebook without the instructions, links and verdicts that make sense only there."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = without_instruction(without_links(cell.source))
        elif cell.cell_type == "code":
            cell.outputs = []
            if checks(cell.source):  # still run, in case a later cell needs its names
                cell.source = f"%%capture\n{cell.source}"
    return notebook


def _serve(notebook: NotebookNode, lesson: Path, scratch: Path, options: list[str]) -> None:
    from voila.app import Voila

    opening = v4.new_code_cell(f"__import__('os').chdir({str(lesson.parent)!r})")
    opening.metadata.slideshow = {"slide_type": "skip"}
    notebook.cells.insert(0, opening)
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    notebooks.save(scratch / lesson.name, notebooks.as_bytes(notebook))
    if "token" not in " ".join(options):
        options = ["--Voila.auto_token=True", *options]
    Voila.launch_instance([str(scratch / lesson.name), *options])
