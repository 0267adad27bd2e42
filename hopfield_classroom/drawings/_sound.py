"""Notes as sound, and as a picture."""

from __future__ import annotations

import base64
import io
import re
import wave
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes

from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .._colours import INK
from .._remarks import as_text

_RATE = 8000  # samples a second, which keeps a saved notebook small
_LONGEST = 120  # seconds
_RELEASE = _RATE // 10  # samples for which a note rings on
_PARTIALS = (10, 4, 2, 1)  # the strength of each harmonic
_NAME = re.compile(r"([A-G])([#♯b♭]?)([2-6])")
_SHIFTS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
# Everything after this table is integer arithmetic, so every processor makes the same bytes.
_SINE = np.rint(1000 * np.sin(2 * np.pi * np.arange(4096) / 4096)).astype(np.int64)

Notes = Iterable[tuple[str, float, float]]


def listen(notes: Notes, *, seconds: float = 0.06) -> None:
    """Show an audio player for `notes`, each a (name, start, length) as from `Melody.decode`.

    Names run from "C2" to "B6", with sharps and flats as in "F#4" and "Bb3". A unit of time lasts
    so many `seconds`, and the whole at most two minutes.
    """
    notes = list(notes)
    if any(isinstance(note, str) or np.shape(note) != (3,) for note in notes):
        raise ValueError('Each note must be a (name, start, length), such as ("C4", 0, 5).')
    names = " ".join(str(name) for name, _, _ in notes) or "silence"
    sound = base64.b64encode(_wav(_samples(notes, check.positive("seconds", seconds)))).decode()
    html = (
        f'<audio controls title="{escape(names)}" src="data:audio/wav;base64,{sound}"></audio>'
        f"<div>Heard: {as_text(names)}</div>"
    )
    display({"text/html": html, "text/plain": f"Heard: {names}"}, raw=True)


def draw_notes(ax: Axes, notes: Notes, pitches: Sequence[str]) -> None:
    """Draw each (name, start, length) as a bar, in a row for each of `pitches` from low to high."""
    rows = sorted(set(pitches), key=_semitone)
    bars = [(rows.index(name), start, start + length) for name, start, length in notes]
    ax.hlines(*np.reshape(bars, (-1, 3)).T, color=INK, linewidth=9)
    ax.set_yticks(range(len(rows)), rows)
    ax.set_ylim(-0.7, len(rows) - 0.3)


def _semitone(name: str) -> int:
    """Semitones above A4."""
    parts = _NAME.fullmatch(name) if isinstance(name, str) else None
    if not parts:
        raise ValueError(
            f"{name!r} is not a note. Write a capital from A to G, then # or b if needed, and an "
            'octave from 2 to 6, as in "F#4".'
        )
    return "C D EF G A B".index(parts[1]) + _SHIFTS[parts[2]] + 12 * (int(parts[3]) - 4) - 9


def _samples(notes: Notes, seconds: float) -> Array:
    spans = [
        (_semitone(name), check.number("A note's start", start, 0), check.positive("length", span))
        for name, start, span in notes
    ]
    duration = seconds * max((start + span for _, start, span in spans), default=0)
    if duration > _LONGEST:
        raise ValueError(
            f"This would last {duration:,.0f} seconds, and the limit is {_LONGEST}. "
            "Play fewer notes, or lower seconds."
        )
    mix = np.zeros(round(duration * _RATE) + _RELEASE + 1, dtype=np.int64)
    for semitone, start, span in spans:
        first = round(start * seconds * _RATE)
        tone = _tone(semitone, round(span * seconds * _RATE) + _RELEASE)
        mix[first : first + len(tone)] += tone
    return mix * 20_000 // max(20_000, np.abs(mix).max())


def _tone(semitone: int, length: int) -> Array:
    """A struck note: a few harmonics, with a quick rise and a long fall."""
    t = np.arange(length)
    step = round(440 * 2 ** (semitone / 12) / _RATE * 2**20)  # a whole turn is 2**20
    tone = np.zeros(length, dtype=np.int64)
    for harmonic, strength in enumerate(_PARTIALS, 1):
        if harmonic * step < 2**19:  # a higher one would sound as a false, lower note
            tone += strength * _SINE[(harmonic * step * t >> 8) % 4096]
    return tone * np.minimum(t, 80) * (length - t) // (80 * length)


def _wav(samples: Array) -> bytes:
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, _RATE, len(samples), "NONE", ""))
        sound.writeframes(samples.astype(np.int16).tobytes())
    return file.getvalue()
