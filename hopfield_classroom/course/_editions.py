"""Telling the course's own text, of any edition, from what a learner wrote.

`fingerprints.txt` lists a hash of every cell, slide and whole lesson that the course has had.
"""

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from nbformat import NotebookNode

FINGERPRINTS = Path(__file__).with_name("fingerprints.txt")


def fingerprint(text: str, copy: int = 1) -> str:
    """A course cell's id is this, so the id still tells where an edited cell came from."""
    return hashlib.sha256(f"{copy}{text}".encode()).hexdigest()[:10]


def fingerprints(notebook: NotebookNode) -> Iterator[str]:
    yield edition_of_text(notebook)
    for cell in notebook.cells:
        yield from (fingerprint(cell.source), fingerprint(_slide(cell)))


@cache
def _known() -> frozenset[str]:
    return frozenset(FINGERPRINTS.read_text("ascii").split())


def is_known(mark: object) -> bool:
    return isinstance(mark, str) and mark in _known()


def is_untouched(cell: NotebookNode) -> bool:
    """Whether a cell holds nothing that a learner wrote."""
    return not cell.source.strip() or is_known(fingerprint(cell.source))


def has_own_slide(cell: NotebookNode) -> bool:
    return not is_known(fingerprint(_slide(cell)))


def holds_work(notebook: NotebookNode) -> bool:
    return any(not is_untouched(cell) or has_own_slide(cell) for cell in notebook.cells)


def edition_of_text(notebook: NotebookNode) -> str:
    return fingerprint(json.dumps([[cell.source, _slide(cell)] for cell in notebook.cells]))


def stamp(notebook: NotebookNode) -> object:
    """The edition from which a copy was made, or None for one from before there were stamps."""
    return notebook.metadata.get("hopfield_edition")


def _slide(cell: NotebookNode) -> str:
    slide = cell.metadata.get("slideshow")
    given = {key: value for key, value in slide.items() if value} if isinstance(slide, dict) else {}
    return json.dumps(given, sort_keys=True)
