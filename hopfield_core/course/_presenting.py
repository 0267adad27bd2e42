"""A lesson prepared for a projector."""

import re
from pathlib import Path

import nbformat

from ..classroom.exercises._protection import CHECK

_STYLE = Path(__file__).parent / "projector.css"
_LINK_TO_LESSON = re.compile(r"\[([^\]]*)\]\([^)]*\.ipynb\)")


def write_for_projector(lesson: Path, target: Path) -> None:
    """Save a copy in large type, without the answer cells and links that need JupyterLab."""
    notebook = nbformat.read(lesson, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK_TO_LESSON.sub(r"\1", cell.source)
        elif cell.cell_type == "code":
            cell.outputs = []
            if CHECK.search(cell.source):  # still run, in case a later cell needs its names
                cell.source = f"%%capture\n{cell.source}"
    style = f"<style>{_STYLE.read_text('utf-8')}</style>"
    opening = nbformat.v4.new_code_cell(
        f"__import__('os').chdir({str(lesson.parent)!r})\n"
        f"display({{'text/html': {style!r}}}, raw=True)"
    )
    notebook.cells.insert(0, opening)
    nbformat.write(nbformat.v4.upgrade(notebook), target)
