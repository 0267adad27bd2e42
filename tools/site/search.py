"""A Sphinx extension that gathers the passages which search.js looks through.

Sphinx's own search knows only pages, and fetches them for its excerpts, which a page on a disk
may not do.
"""

import json
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from glossary import GLOSSARY, entries, key, terms
from sphinx import addnodes
from sphinx.application import Sphinx

_NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
_passages: list[dict[str, Any]] = []
_symbols: list[dict[str, Any]] = []
_bold: dict[tuple[str, str], list[dict[str, Any]]] = {}  # by page and term


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _gather)
    app.connect("build-finished", _write)


def _text(node: Any) -> str:
    if isinstance(node, nodes.math):
        return rf"\({node.astext()}\)"
    if isinstance(node, nodes.Text):
        return node.astext().replace("\n", " ")
    return (" · " if isinstance(node, nodes.row) else "").join(map(_text, node.children))


def _paragraphs(node: Any, solutions: bool = False) -> Iterator[Any]:
    """Those of a section, without its subsections and its code."""
    hidden = False
    for child in node.children:
        if isinstance(child, nodes.raw):
            html = child.astext()
            hidden = "<summary>Solution" in html or (hidden and "</details>" not in html)
        elif hidden > solutions or isinstance(child, nodes.section | addnodes.desc | nodes.Text):
            continue
        elif isinstance(child, nodes.paragraph | nodes.row):
            yield child
        else:
            yield from _paragraphs(child)


def _gather(app: Sphinx, tree: nodes.document, page: str) -> None:
    title, numbers = app.env.titles[page].astext(), count(1)
    for part in tree.findall(nodes.Element):
        if isinstance(part, addnodes.desc) and part[0]["ids"]:
            heading = place = part[0]["ids"][0]
        elif isinstance(part, nodes.section):
            heading, place = _text(part[0]), part["ids"][0]
        else:
            continue
        where = {"page": page, "title": title, "heading": heading * (heading != title)}
        for paragraph in _paragraphs(part, solutions=True):
            paragraph["ids"] = paragraph["ids"] or [f"p{next(numbers)}"]
            if page.startswith("notebooks/"):
                _note_terms(paragraph, where)
        texts = [[_text(each), each["ids"][0]] for each in _paragraphs(part)]
        _passages.append(where | {"place": place, "texts": texts})


def _note_terms(paragraph: Any, where: dict[str, str]) -> None:
    file, text = f"{Path(where['page']).name}.ipynb", _text(paragraph)
    for bold in paragraph.findall(nodes.strong):
        for term in terms(f"**{_text(bold)}**"):
            found = _bold.setdefault((file, key(term)), [])
            bold["ids"] = [f"term-{key(term)}" + f"-{len(found) + 1}" * bool(found)]
            found.append(where | {"place": bold["ids"][0], "text": text})
    if file == GLOSSARY and isinstance(paragraph, nodes.row):
        for symbol in paragraph[0].findall(nodes.math):
            _symbols.append(
                where | {"place": paragraph["ids"][0], "text": text, "term": symbol.astext()}
            )


def _definitions() -> Iterator[dict[str, Any]]:
    """For each name of each entry, the passages that it links to, and then the entry itself."""
    ranked = []
    for entry in entries(nbformat.read(_NOTEBOOKS / GLOSSARY, 4)):
        head = entry.terms[0]
        uses = _bold[GLOSSARY, key(head)]
        own = next(each for each in uses if each["text"].replace("’", "'").startswith(head))
        names = [head, *own["text"].partition(":")[0].split(", or "), *entry.terms]
        for rank, name in enumerate(dict.fromkeys(names)):
            for file, section in entry.links:
                found = [
                    each for t in (name, *entry.terms) for each in _bold.get((file, key(t)), [])
                ]
                linked = [each for each in found if key(each["heading"]) == key(section)]
                ranked += [(rank, each | {"term": name}) for each in (linked or found)[:1]]
            ranked += [(rank, own | {"term": name})]
    yield from (each for _, each in sorted(ranked, key=lambda pair: pair[0]))
    yield from _symbols


def _write(app: Sphinx, error: Exception | None) -> None:
    if not error:
        index = json.dumps({"passages": _passages, "definitions": list(_definitions())})
        Path(app.outdir, "passages.js").write_text(f"const INDEX = {index};", "utf-8")
