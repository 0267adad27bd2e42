"""A trial of recall, explained in words. Each remedy is tried before it is offered."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hopfield_core import _advice as advice
from hopfield_core import _checks as check
from hopfield_core._checks import Array
from hopfield_core.learning import RULES
from hopfield_core.network import Network

_PROPER = {"hebb": "Hebb", "storkey": "Storkey"}
_EXACT = ("projection", "perceptron")  # the rules under which every pattern is stable
_BLANK = 0.99  # a pattern with this share of one value
_CHANCE = 2.0  # how many times larger than chance the overlaps of alike patterns are
_ENOUGH_SWEEPS = 1000


def diagnose(
    patterns: ArrayLike, rule: str, cues: ArrayLike, ends: ArrayLike, names: Sequence[str]
) -> str:
    """Say how many `patterns` came back from their `cues`, why any did not, and what to try.

    `ends` are the final states under `rule`, a row for each pattern. The reasons are rules of
    thumb, each given with the measurement behind it. The remedies are tried on these very cues.
    """
    xi = check.to_store(patterns).astype(np.float64)
    starts, finals = check.patterns(cues, name="cues"), check.patterns(ends, name="ends")
    check.option("rule", rule, RULES)
    if not xi.shape == starts.shape == finals.shape or len(names) != len(xi):
        raise ValueError(
            f"There must be one cue, one end and one name for each pattern, but patterns has shape "
            f"{xi.shape}, cues {starts.shape} and ends {finals.shape}, with {len(names)} names."
        )
    check.dense_size(len(xi), "Diagnose fewer patterns.")
    with advice.silenced():
        return "\n".join(_Trial(xi, rule, starts, list(names)).explain(finals))


class _Trial:
    def __init__(self, xi: Array, rule: str, cues: Array, names: list[str]) -> None:
        self.xi, self.rule, self.cues, self.names = xi, rule, cues, names
        self.count, self.size = xi.shape
        self.overlaps = xi @ xi.T / self.size
        np.fill_diagonal(self.overlaps, 0)
        self.pair = np.unravel_index(np.abs(self.overlaps).argmax(), self.overlaps.shape)
        self.apart = round(self.size * (1 - abs(self.overlaps[self.pair])) / 2)
        negative = "the negative of " if self.overlaps[self.pair] < 0 else ""
        self.twins = f"“{names[self.pair[0]]}” and {negative}“{names[self.pair[1]]}”"

    def explain(self, ends: Array) -> list[str]:
        lost = np.any(ends != self.xi, axis=1)
        recalled = f"{self.count - lost.sum()} of {self.count}"
        said = [
            f"Recalled exactly: {recalled}, with N = {self.size:,} neurons.",
            *self._unusual_patterns(),
        ]
        if not lost.any():
            return said
        net = Network.from_patterns(self.xi, self.rule)
        unstable = ~np.asarray(net.is_stable(self.xi))
        moving = lost & ~np.asarray(net.is_stable(ends))
        # Without noise, a run cannot leave a cue that is already at rest.
        strayed = lost & ~moving & net.is_stable(self.cues) & np.any(ends != self.cues, axis=1)
        if moving.any():
            said.append(
                f"Not at rest: the ends of {self._listed(moving)} are not fixed points of the "
                f"{self._rule_name()} rule. Those runs were noisy, cut short or caught in a cycle, "
                "or used another rule. Let them settle with net.recall(ends), and diagnose that."
                + " This rule's weights are not symmetric, so a run may never settle."
                * (self.rule == "perceptron")
            )
        if strayed.any():
            said.append(
                f"Carried off: the cues of {self._listed(strayed)} are fixed points, so only noise "
                "or another rule could have moved them. Run them again at zero temperature."
            )
        if unstable.any():
            said.append(f"Unstable even without damage: {self._listed(unstable)}.")
        lost &= ~(moving | strayed) | unstable
        return said + (self._reasons(net, lost, unstable) if lost.any() else [])

    def _unusual_patterns(self) -> list[str]:
        said = []
        if (blank := np.abs(self.xi.mean(axis=1)) >= 2 * _BLANK - 1).any():
            said.append(
                f"Blank: {self._listed(blank)}. Nearly every neuron has the same value, so there "
                "is little to remember. Try more contrast, or a closer view."
            )
        if self.count > 1 and self.apart == 0:
            said.append(f"Repeated: {self.twins} are the same pattern. Remove one of them.")
        return said

    def _reasons(self, net: Network, lost: Array, unstable: Array) -> list[str]:
        count, size, rule, reasons = self.count, self.size, self.rule, []
        rescued, remedy = np.zeros(count, dtype=bool), ""
        if rule != "projection" and count > 1:
            works = _recalled(Network.from_patterns(self.xi, "projection"), self.cues, self.xi)
            if works.sum() > count - lost.sum():
                rescued = works & lost
                remedy = (
                    " Try the projection rule, which cancels the crosstalk: from the same cues it "
                    f"recalls {works.sum()} of {count}."
                )
        # How many random patterns a rule holds exactly or, if it holds all, with a useful basin.
        log = math.log(max(size, 3))
        room = size / math.sqrt(2 * log) if rule == "storkey" else size / 2 / log
        room = size / 2 if rule in _EXACT else room
        typical = math.sqrt(np.sum(self.overlaps**2) / max(1, count * (count - 1)))
        crowded = count > max(room, 1)
        # Below its capacity, a rule that projection beats is the victim of unusual overlaps.
        alike = typical > (_CHANCE if crowded else 1.25) * size**-0.5
        alike = alike and rule not in _EXACT and bool(rescued.any() or unstable.any())
        if crowded or (unstable.any() and not alike):
            reasons.append(
                f"Too many patterns: in {size:,} neurons, the {self._rule_name()} rule begins to "
                f"fail at roughly {max(2, round(room))} patterns, even if they are random."
                + self._fewer()
                + remedy * (not alike)
            )
        if alike:
            votes = np.abs(self.overlaps).sum(axis=1).max()
            reasons.append(
                f"Too alike: the patterns typically overlap by {typical:.2f}, where random ones "
                f"would give {size**-0.5:.2f}. The others' votes add up to as much as {votes:.1f} "
                "against a pattern's own 1, and pull it towards a blend."
                + (remedy or self._fewer() * (not reasons))
            )
        if lost[list(self.pair)].any() and 0 < self.apart <= 0.02 * size and not alike:
            reasons.append(
                f"Too alike: {self.twins} differ in only {self.apart} of {size:,} neurons, so a "
                "little damage can hide the difference. Try patterns that differ more."
            )
        if (damaged := lost & ~unstable & ~(rescued & bool(reasons))).any():
            reasons.append(self._damage(net, damaged))
        return reasons

    def _fewer(self) -> str:
        kept = self.count
        while kept := kept // 2:
            xi = self.xi[:kept]
            if _recalled(Network.from_patterns(xi, self.rule), self.cues[:kept], xi).all():
                first = f"{kept} all come" if kept > 1 else "one comes"
                return f" Try fewer: stored alone, the first {first} back from the same cues."
        return " Try fewer patterns, and less damage too."

    def _damage(self, net: Network, chosen: Array) -> str:
        xi, cues = self.xi[chosen], self.cues[chosen]
        damage, share = np.mean(cues != xi), 1.0
        luck = np.random.default_rng(0).random(xi.shape)  # which of the flips are kept
        while True:  # this ends, since with no damage at all they stay put
            share /= 2
            milder = np.where(luck < share, cues, xi)
            if _recalled(net, milder, xi).all():
                break
        less = np.mean(milder != xi)
        return (
            f"Too much damage: {self._listed(chosen)} would stay put, but a cue with "
            f"{_percent(damage)} of its neurons flipped lay outside the basin. "
            + "From 50% on, a cue is as near to the negative. " * bool(damage >= 0.5)
            + (
                f"Try less damage: these came back from {_percent(less)}."
                if less
                else "Even a single flip can be too much here, so try fewer patterns."
            )
        )

    def _rule_name(self) -> str:
        return _PROPER.get(self.rule, self.rule)

    def _listed(self, chosen: Array) -> str:
        rows = np.flatnonzero(chosen)
        if len(rows) == self.count > 1:
            return f"all {self.count}"
        more = f" and {len(rows) - 3} more" if len(rows) > 3 else ""
        return ", ".join(f"“{self.names[mu]}”" for mu in rows[:3]) + more


def _recalled(net: Network, cues: Array, xi: Array) -> Array:
    return np.all(net.recall(cues, max_sweeps=_ENOUGH_SWEEPS, seed=0) == xi, axis=1)


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"
