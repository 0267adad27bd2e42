"""A lesson's deck, made from the `slideshow` metadata of its cells.

Besides the standard `slide_type`, a cell may have a `text`, which goes on the screen above a code
cell's output, or in place of a Markdown cell's prose. The prose then becomes the speaker's notes.
In a text, a line of --- starts a new slide, and {equation 2} is the cell's second displayed one.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape

from nbformat import NotebookNode, v4

from ._exercises import is_solution

_EQUATION = re.compile(r"\$\$.*?\$\$", re.DOTALL)
_INLINE = re.compile(r"\$\$[^$]*\$\$|\$[^$\n]+\$([?.,])?")
_HEADING = re.compile(r"(###?) (.+)")
_STARTS = ("slide", "subslide")


def deck(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Cells with only standard metadata, so that any reveal.js template can show them."""
    made, section, part = [], "", ""
    for cell in cells:
        heading = _HEADING.match(cell.source) if cell.cell_type == "markdown" else None
        if heading and heading[1] == "##":
            section = part = heading[2] if heading[2][0].isdigit() else ""
        elif heading and not heading[2].startswith("Exercise"):
            part = f"{section} · {heading[2]}" if section else ""
        for piece in _parts(cell):
            if _kind(piece) in _STARTS and piece.source.startswith("## "):
                piece.source = f'<p class="part">{escape(part)}</p>\n\n{piece.source}'
            made.append(piece)
    if not any(_kind(cell) in _STARTS for cell in made):
        raise ValueError("None of its cells has the slide type Slide.")
    return made


def _kind(cell: NotebookNode) -> str:
    return str(cell.metadata.slideshow.slide_type)


def _typed(cell: NotebookNode, kind: str) -> NotebookNode:
    cell.metadata.slideshow = {"slide_type": kind}
    return cell


def _parts(cell: NotebookNode) -> Iterator[NotebookNode]:
    slide = cell.metadata.get("slideshow")
    slide = slide if isinstance(slide, dict) else {}
    is_prose = cell.cell_type == "markdown" and not is_solution(cell.source)
    kind, text = slide.get("slide_type") or ("notes" if is_prose else "skip"), slide.get("text")
    if not text or kind in ("notes", "skip"):
        yield _typed(cell, kind)
        return
    text = _with_equations(_INLINE.sub(_unbroken, str(text)), cell.source)
    for number, piece in enumerate(re.split(r"(?m)^---$", text)):
        yield _typed(v4.new_markdown_cell(piece.strip()), "slide" if number else kind)
        if is_prose:
            yield _typed(v4.new_markdown_cell(cell.source), "notes")
    if not is_prose:
        yield _typed(cell, "-")


def _unbroken(found: re.Match[str]) -> str:
    """A browser would let the mark after a formula fall on to the next line."""
    return f'<span class="unbroken">{found[0]}</span>' if found[1] else found[0]


def _with_equations(text: str, prose: str) -> str:
    equations = _EQUATION.findall(prose)

    def equation(found: re.Match[str]) -> str:
        if not 1 <= int(found[1]) <= len(equations):
            raise ValueError(f"A slide asks for {found[0]}, which {prose[:40]!r} does not have.")
        return re.sub(r"\s*[.,]\s*\$\$$", " $$", equations[int(found[1]) - 1])

    return re.sub(r"\{equation (\d+)\}", equation, text)
