"""Carrying a learner's work from their copy of a lesson into its new text."""

import copy
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from nbformat import NotebookNode, from_dict, v4

from . import _editions as editions
from ._exercises import checked
from ._leftovers import names_set, needed_by

_ALIKE = 0.6  # the share of their words that two wordings of one cell have in common
_KEPT = "# From an earlier edition of this lesson, because your next cell uses it."
_SET_ASIDE = "**Your version of a cell that the course has since rewritten.** It is not run."


@dataclass
class Merged:
    notebook: NotebookNode
    answers: int = 0
    edited: int = 0
    added: int = 0
    definitions: set[str] = field(default_factory=set)  # names that only the old text had
    set_aside: list[str] = field(default_factory=list)  # the first words of each


def merge(mine: NotebookNode, fresh: NotebookNode) -> Merged:
    """The fresh lesson, with each cell that the learner wrote or changed.

    An answer, or a change to a cell that is still the same, takes that cell's place. An added cell
    follows what it followed before. A change to a rewritten cell is kept beside it as text.
    """
    result = Merged(copy.deepcopy(fresh))
    cells, after = result.notebook.cells, defaultdict[int, list[NotebookNode]](list)
    old = _rejoined(copy.deepcopy(mine.cells))
    places, own = _counterparts(old, fresh.cells), list[NotebookNode]()
    for k, cell in enumerate(old):
        place = places[k] if k in places else _anchor(k, old, places)
        twin = fresh.cells[place] if k in places else None
        own_slide = editions.has_own_slide(cell) and cell.metadata.slideshow
        if editions.is_untouched(cell):
            pass
        elif twin and (_exercise(twin) or cell.get("id") == twin.id):
            result.answers += bool(_exercise(twin))
            result.edited += not _exercise(twin)
            slide = {key: twin.metadata[key] for key in twin.metadata.keys() & {"slideshow"}}
            cell.metadata.update(copy.deepcopy(slide))
            cells[place] = cell
            own.append(cell)
            cell.id = twin.id
        elif twin or (editions.is_known(cell.get("id")) and not _exercise(cell)):
            result.set_aside.append(" ".join(cell.source.split())[:50])
            after[place].append(_as_text(cell))
        else:
            result.added += 1
            after[place].append(cell)
            own.append(cell)
        if twin and own_slide:
            cells[place].metadata.slideshow = own_slide
    result.notebook.cells = after[-1] + [
        c for k, cell in enumerate(cells) for c in [cell, *after[k]]
    ]
    _keep_definitions(result, own, [cell for cell in old if _is_from_course(cell)])
    _give_ids(result.notebook.cells)
    result.notebook.metadata = from_dict({**fresh.metadata, **mine.metadata})
    result.notebook.metadata.hopfield_edition = editions.stamp(fresh)
    return result


def _rejoined(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The cells, with any of the course's that was split in two made whole again."""
    for k, first in enumerate(cells):
        for second in cells[k + 1 : k + 6] if not editions.is_untouched(first) else ():
            for gap in ("", " ", "\n", "\n\n"):
                whole = first.source.rstrip() + gap + second.source.lstrip("\n")
                if second.source.strip() and editions.is_known(editions.fingerprint(whole)):
                    first.source, second.source = whole, ""
    return cells


def _anchor(k: int, old: Sequence[NotebookNode], places: dict[int, int]) -> int:
    """The fresh cell after which to put a cell that has no counterpart."""
    before = next((j for j in reversed(range(k)) if j in places or _is_from_course(old[j])), None)
    after = next(
        (j for j in range(k + 1, len(old)) if j in places or _is_from_course(old[j])), None
    )
    is_lost = before is not None and before not in places
    if after in places and after is not None and (is_lost or _exercise(old[after])):
        return places[after] - 1
    return next((places[j] for j in reversed(range(k)) if j in places), -1)


def _keep_definitions(result: Merged, own: list[NotebookNode], old: list[NotebookNode]) -> None:
    """Before each of the learner's cells, put what it uses of the old text that is now gone."""
    cells, known = list[NotebookNode](), set[str]()
    for cell in result.notebook.cells:
        if any(cell is each for each in own) and (code := needed_by(cell, old, known)):
            cells.append(v4.new_code_cell(f"{_KEPT}\n{code}"))
            result.definitions |= names_set(cells[-1:])
        cells.append(cell)
        known |= names_set(cells[-2:])
    result.notebook.cells = cells


def _exercise(cell: NotebookNode) -> str:
    """The exercise that a cell checks."""
    names = checked(cell)
    return names[-1] if names else ""


def _counterparts(mine: Sequence[NotebookNode], fresh: Sequence[NotebookNode]) -> dict[int, int]:
    """Which fresh cell each of the learner's has become, by the surest sign that there is."""
    places: dict[int, int] = {}
    # A cell that came from the course has the first claim, before a copy that the learner made.
    order = sorted(range(len(mine)), key=lambda k: not _is_from_course(mine[k]))
    for sign in (lambda cell: str(cell.get("id")), lambda cell: cell.source, _exercise):
        free = {sign(c): j for j, c in reversed(list(enumerate(fresh))) if j not in places.values()}
        for k in order:
            if k not in places and sign(mine[k]) and sign(mine[k]) in free:
                places[k] = free.pop(sign(mine[k]))
    has_ids = any(editions.is_known(cell.get("id")) for cell in mine)  # some editors replace them
    scores = [
        (_likeness(mine[k], cell), k, j)
        for k in order
        if k not in places and (_is_from_course(mine[k]) or not has_ids)
        for j, cell in enumerate(fresh)
        if j not in places.values()
    ]
    for score, k, j in sorted(scores, reverse=True):
        if score > _ALIKE and k not in places and j not in places.values():
            places[k] = j
    return places


def _is_from_course(cell: NotebookNode) -> bool:
    worded = bool(cell.source.strip())
    return editions.is_known(cell.get("id")) or (worded and editions.is_untouched(cell))


def _likeness(one: NotebookNode, other: NotebookNode) -> float:
    if one.cell_type != other.cell_type or (_exercise(one) and _exercise(other)):
        return 0
    if _exercise(other):  # an answer whose check was deleted
        names = names_set([other])
        return float(bool(names) and names <= names_set([one]))
    first, second = (cell.source.split()[:2000] for cell in (one, other))
    return SequenceMatcher(None, first, second, autojunk=False).ratio()


def _as_text(cell: NotebookNode) -> NotebookNode:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", cell.source))])
    quoted = f"{fence}\n{cell.source}\n{fence}"
    kept = v4.new_markdown_cell(f"{_SET_ASIDE}\n\n{quoted}")
    if cell.get("attachments"):
        kept.attachments = cell.attachments
    return kept


def _give_ids(cells: Sequence[NotebookNode]) -> None:
    seen: set[str] = set()
    for cell in cells:
        if not re.fullmatch(r"[\w-]{1,64}", str(cell.get("id") or ""), re.A) or cell.id in seen:
            cell.id = v4.new_raw_cell().id
        seen.add(cell.id)
