"""A trial of recall, explained in words."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from ..learning import RULES
from ..network import Network

_PROPER = {"hebb": "Hebb", "storkey": "Storkey"}
_BLANK = 0.99  # a pattern with this share of one value
_CHANCE = 2.0  # how many times larger than chance the overlaps of alike patterns are


def diagnose(
    patterns: ArrayLike, rule: str, cues: ArrayLike, ends: ArrayLike, names: Sequence[str]
) -> str:
    """Say how many `patterns` came back from their `cues`, why any did not, and what to try.

    `ends` are the final states under `rule`, a row for each pattern. The reasons are rules of
    thumb, each given with the measurement behind it.
    """
    xi = check.patterns(patterns).astype(np.float64)
    starts, finals = (check.patterns(each) for each in (cues, ends))
    check.option("rule", rule, RULES)
    if not xi.shape == starts.shape == finals.shape or len(names) != len(xi):
        raise ValueError("There must be one cue, one end and one name for each pattern.")
    count, size = xi.shape
    check.dense_size(count)
    lost = np.any(finals != xi, axis=1)
    said = [f"Recalled exactly: {count - lost.sum()} of {count}, with N = {size:,} neurons."]
    blank = np.flatnonzero(np.abs(xi.mean(axis=1)) >= 2 * _BLANK - 1)
    if len(blank):
        said.append(
            f"Blank: {_listed(names, blank)}. Nearly every neuron has the same value, so there "
            "is little to remember. Try more contrast, or a closer view."
        )
    overlaps = xi @ xi.T / size
    np.fill_diagonal(overlaps, 0)
    pair = np.unravel_index(np.abs(overlaps).argmax(), overlaps.shape)
    apart = round(size * (1 - abs(overlaps[pair])) / 2)
    negative = "the negative of " if overlaps[pair] < 0 else ""
    twins = f"“{names[pair[0]]}” and {negative}“{names[pair[1]]}”"
    if count > 1 and apart == 0:
        said.append(f"Repeated: {twins} are the same pattern. Remove one of them.")
    if not lost.any():
        return "\n".join(said)

    unstable = ~np.asarray(Network.from_patterns(xi, rule).is_stable(xi))
    if unstable.any():
        said.append(f"Unstable even without damage: {_listed(names, np.flatnonzero(unstable))}.")
    reasons = _crowding(overlaps, size, rule, bool(unstable.any()))
    if (
        lost[list(pair)].any()
        and 0 < apart <= 0.02 * size
        and not (reasons and rule != "projection")
    ):
        reasons.append(
            f"Too alike: {twins} differ in only {apart} of {size:,} neurons, so a little damage "
            "can hide the difference. Try patterns that differ more."
        )
    if np.any(lost & ~unstable):
        damage = np.mean(starts != xi)
        reasons.append(
            f"Too much damage: {_listed(names, np.flatnonzero(lost & ~unstable))} would stay put, "
            f"but a cue with {damage:.0%} of its neurons flipped lay outside the basin. "
            + ("From 50% on, a cue is as near to the negative. " if damage >= 0.5 else "")
            + "Try less damage."
        )
    return "\n".join(said + (reasons or ["Try fewer patterns, or another rule."]))


def _crowding(overlaps: Array, size: int, rule: str, unstable: bool) -> list[str]:
    """Whether the patterns are too many for the rule, too alike for it, or both."""
    count, reasons = len(overlaps), []
    if count == 1:
        return []
    # Random patterns that a rule holds without an error or, for projection, with a useful basin.
    log = math.log(max(size, 3))
    room = {"storkey": size / math.sqrt(2 * log), "projection": size / 2}.get(rule, size / 2 / log)
    typical, chance = math.sqrt(np.sum(overlaps**2) / (count * (count - 1))), size**-0.5
    alike = typical > _CHANCE * chance
    fragile = unstable and rule != "projection"
    if count > room or (fragile and not alike):
        better = "" if rule == "projection" else ", or the projection rule"
        reasons.append(
            f"Too many patterns: in {size:,} neurons, the {_PROPER.get(rule, rule)} rule begins to "
            f"fail at roughly {max(2, round(room))} patterns, even if they are random. "
            f"Try fewer patterns or more neurons{better}."
        )
    if fragile and alike:
        votes = np.abs(overlaps).sum(axis=1).max()
        reasons.append(
            f"Too alike: the patterns typically overlap by {typical:.2f}, where random ones would "
            f"give {chance:.2f}. The others' votes add up to as much as {votes:.1f} against a "
            "pattern's own 1, and pull it towards a blend. Try the projection rule, which cancels "
            "this crosstalk."
        )
    return reasons


def _listed(names: Sequence[str], chosen: Array) -> str:
    if len(chosen) == len(names) > 1:
        return f"all {len(names)}"
    more = f" and {len(chosen) - 3} more" if len(chosen) > 3 else ""
    return ", ".join(f"“{names[mu]}”" for mu in chosen[:3]) + more
