"""Every remedy that `cr.diagnose` offers is tried here, on the trial that it was offered for."""

import re

import numpy as np
import pytest

import hopfield_classroom as cr
import hopfield_core as hc

DIGITS = hc.data.digits()[0]


def trial(xi, rule, damage, seed=0, **running):
    net, rng = hc.Network.from_patterns(xi, rule), np.random.default_rng(seed)
    cues = np.array([hc.corrupt(pattern, damage, rng) for pattern in xi])
    ends = net.recall(cues, seed=rng, **{"max_sweeps": 1000} | running)
    return cues, ends, cr.diagnose(xi, rule, cues, ends, [f"p{mu}" for mu in range(len(xi))])


def recalled(xi, rule, cues):
    ends = hc.Network.from_patterns(xi, rule).recall(cues, max_sweeps=1000, seed=99)
    return np.all(ends == xi, axis=1).sum()


@pytest.mark.parametrize("damage", [0, 0.1])
def test_the_ends_of_noisy_runs_are_seen_to_be_unsettled(damage):
    xi = hc.random_patterns(4, 400, seed=0)
    cues, ends, text = trial(xi, "hebb", damage, temperature=0.6, max_sweeps=10)
    assert "Not at rest" in text and "net.recall(ends)" in text and "Too" not in text
    settled = hc.Network.from_patterns(xi).recall(ends, seed=0)
    assert cr.diagnose(xi, "hebb", cues, settled, "abcd").startswith("Recalled exactly: 4 of 4")


def test_a_memory_lost_to_noise_is_not_blamed_on_damage():
    xi = hc.random_patterns(4, 400, seed=0)
    text = trial(xi, "hebb", 0, temperature=[9] * 9 + [0])[2]
    assert "zero temperature" in text and "Too" not in text


def test_three_digits_that_projection_rescues_are_too_alike():
    texts = [trial(DIGITS[:3], "hebb", 0.05, seed)[2] for seed in range(40)]
    failures = [text for text in texts if "3 of 3, with" not in text]
    assert len(failures) >= 5
    for text in failures:
        assert "Too alike" in text and "recalls 3 of 3" in text and "Too much damage" not in text


def test_remedies_hold_for_another_order_of_visits():
    tried = {"projection": [], "fewer": [], "less": []}
    for seed in range(150):
        rng = np.random.default_rng(seed)
        count, rule = rng.integers(2, 30), rng.choice(["hebb", "centred", "storkey", "projection"])
        xi = rng.permutation(DIGITS)[:count] if seed % 2 else hc.random_patterns(count, 64, rng)
        damage = rng.choice([0, 0.05, 0.2, 0.45])
        cues, ends, text = trial(xi, rule, damage, seed)
        before = np.all(ends == xi, axis=1).sum()
        assert (before < count) == bool(re.search("[Tt]ry |Remove", text)) or "Repeated" in text, (
            text
        )
        if "Try the projection" in text:
            tried["projection"].append(recalled(xi, "projection", cues) > before)
        if found := re.search(r"the first (\d+|one)", text):
            kept = int(found[1].replace("one", "1"))
            tried["fewer"].append(recalled(xi[:kept], rule, cues[:kept]) / kept > before / count)
        if found := re.search(r"came back from ([\d.]+)%", text):
            milder = [hc.corrupt(pattern, float(found[1]) / 100, rng) for pattern in xi]
            tried["less"].append(recalled(xi, rule, milder) > before)
    for remedy, helped in tried.items():
        assert len(helped) >= 15 and np.mean(helped) >= 0.85, (remedy, helped)
