"""What the columns of a table of cities hold, by their headings or by the caller's word."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from .cells import label

Columns: TypeAlias = Mapping[str, str | int] | Sequence[str | int]
Wanted: TypeAlias = dict[str, str | int]

PLANE, SPHERE = ("x", "y"), ("longitude", "latitude")

_HEADINGS = {
    "x": "x|easting",
    "y": "y|northing",
    "latitude": "latd?|latitude|latitud|latitudine|breite|breitengrad",
    "longitude": "long?d?|lng|longitude|longitud|longitudine|länge|längengrad",
    "name": "(city|town|place) ?name|names?|city|cities|town|place|location|stadt|ort|ville|nom",
}
_PADDING = re.compile(r"\b(coord\w*|pos|position|d|deg|degrees?|decimal|dd|gps|in|km|m)\b")
_PART = re.compile(r"(lat|lon|lng)(?:g|g?itude)? ?(?:(m|min|mins|minutes?)|s|sec|secs|seconds?)")
# Headings of what describes a city, and cannot change where it is.
_DESCRIBES = re.compile(
    r"(\w+ )?(id|index|idx|no|nr|num|number|node|code|rank)|unnamed 0|\w+ ascii|"
    r"iso ?\d?|pop|population|"
    r"(country|state|province|region|county|continent|admin)( name)?|coast|capital|address|"
    r"area|elevation|altitude|height|demand|"
    r"zip|postcode|time ?zone|notes?|comments?|remarks?|description|land|einwohner|pays"
)


def checked_columns(columns: Columns | None) -> Wanted:
    """The caller's choice, by role. A bare pair has the roles "first" and "second"."""
    if columns is None:
        return {}
    if isinstance(columns, Mapping):
        if set(columns) - {"name"} in ({*PLANE}, {*SPHERE}):
            return dict(columns)
    elif isinstance(columns, list | tuple | range) and len(columns) == 2:
        return dict(zip(("first", "second"), columns, strict=True))
    raise ValueError(
        'columns must be a pair, such as [1, 2], or a dict with the keys "x" and "y" or "latitude" '
        f'and "longitude", and perhaps "name". It is {columns!r}.'
    )


def roles(headings: Sequence[str]) -> list[str | None]:
    """What each column holds. A first word may be shared, as in stop_name, stop_lat, stop_lon."""
    found = list(map(_role, headings))
    if {*PLANE} <= set(found) or "latitude" in found:
        return found
    parts = [_words(heading).partition(" ") for heading in headings]
    shared = {first for first, _, rest in parts if _role(rest) == "latitude"}
    return [
        _role(rest) if first in shared and rest else role
        for (first, _, rest), role in zip(parts, found, strict=True)
    ]


def axes(headings: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of coordinates that a row would head."""
    found = set(roles(headings))
    return [pair for pair in (PLANE, SPHERE) if found.issuperset(pair)]


def only_describes(heading: str) -> bool:
    return heading == "#" or _role(heading) == "name" or bool(_DESCRIBES.fullmatch(_words(heading)))


def unit(heading: str) -> str:
    found = re.search(r"(?<![^\W_])(km|m|mi|miles|cm|mm|ft|rad|radians)\W*$", heading.casefold())
    return found[1] if found else ""


def _words(heading: str) -> str:
    return label(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:100]))


def _role(heading: str) -> str | None:
    words = label(heading[:100])
    if part := _PART.fullmatch(words):
        axis = "latitude" if part[1] == "lat" else "longitude"
        return f"{axis} {'minutes' if part[2] else 'seconds'}"
    words = _PADDING.sub("", words).strip()
    return next((role for role, known in _HEADINGS.items() if re.fullmatch(known, words)), None)
