"""The audio player holds a real WAV file of the right notes."""

import base64
import io
import re

import numpy as np
import pytest
from scipy.io import wavfile

import hopfield_classroom as cr
from hopfield_classroom.drawings import _sound


@pytest.fixture
def hear(monkeypatch):
    shown = []
    monkeypatch.setattr(_sound, "display", lambda bundle, raw: shown.append(bundle))

    def samples(notes, **settings):
        cr.listen(notes, **settings)
        sound = re.search(r'<audio controls .*base64,(.*?)"', shown[-1]["text/html"])[1]
        return wavfile.read(io.BytesIO(base64.b64decode(sound)))

    return samples


@pytest.mark.parametrize(
    ("name", "hertz"),
    [("A4", 440), ("C4", 261.63), ("F#3", 185), ("Bb5", 932.33), ("C2", 65.41), ("B6", 1975.53)],
)
def test_a_note_has_its_concert_pitch(hear, name, hertz):
    rate, samples = hear([(name, 0, 2)], seconds=1)
    peak = np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples)
    assert peak == pytest.approx(hertz, abs=0.5)


def test_notes_sound_at_their_times_with_silence_between(hear):
    rate, samples = hear([("E4", 1, 1), ("E4", 3, 1)], seconds=0.5)
    loud = [samples[round(t * rate) :][:200].any() for t in (0.2, 0.7, 1.3, 1.7)]
    assert loud == [False, True, False, True]
    assert not hear([])[1].any()


def test_a_chord_does_not_overflow(hear):
    one, many = (hear(count * [("A4", 0, 5)])[1].astype(float) for count in (1, 9))
    assert np.corrcoef(one, many)[0, 1] > 0.999


def test_no_rounding_in_the_synthesis_is_close_enough_to_differ_between_processors():
    table = 1000 * np.sin(2 * np.pi * np.arange(4096) / 4096)
    steps = 440 * 2 ** (np.arange(-34, 28) / 12) / _sound._RATE * 2**20
    assert np.array_equal(np.rint(table), _sound._SINE)
    assert np.abs(np.r_[table, steps] % 1 - 0.5).min() > 1e-6


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        ([("H4", 0, 1)], "not a note"),
        ([("<b>", 0, 1)], "not a note"),
        ([("C4", -1, 1)], "start"),
        ([("C4", 0, 1e6)], "limit"),
        ("C4 D4", "name, start, length"),
    ],
)
def test_bad_notes_are_refused(notes, message):
    with pytest.raises(ValueError, match=message):
        cr.listen(notes)
