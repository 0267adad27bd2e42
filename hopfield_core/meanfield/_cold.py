"""The flow dx/dt = −x + sends @ sign(reads @ x + bias), solved from one switch to the next.

While the signs stay the same, x heads straight for the target sends @ signs. A sign changes
where its field is zero, on a switching surface. If both sides push towards that surface, x slides
along it, with the sign between −1 and 1 that holds the field at zero (Filippov's solution, and
the time average of what a network does). So a slide is straight too.

Each field relaxes towards its value at the target, called its pull here. On a surface, a sign
suits its pull if it is the sign of that pull, or if the pull is zero.
"""

from __future__ import annotations

import numpy as np

from .._checks import Array
from .._flows import balance
from .._stopping import stop_if_asked

ZERO = 1e-11  # a field or a pull this small is rounding error
_MAX_SWITCHES = 200_000
# A spiral into the meeting of two surfaces has infinitely many switches. Each ever quicker return
# to a surface thickens it, up to a limit, until the spiral fits inside and is taken as a slide.
_QUICK, _THICKENING, _THICKEST = 0.05, 1.06, 1e-3


def cold_trajectory(sends: Array, reads: Array, bias: Array, start: Array, times: Array) -> Array:
    """The points at `times`, from `start` at time 0."""
    sends, reads, bias, constant = _surfaces(sends, reads, bias)
    bias = bias + reads @ constant
    x, now, end = start - constant, 0.0, times.max(initial=0)
    fields = reads @ x + bias
    signs = np.where(np.abs(fields) > ZERO, np.sign(fields), 0.0)
    thickness = np.full(len(reads), ZERO)
    last_met, last_gap = np.full(len(reads), -np.inf), np.zeros(len(reads))
    legs = []
    for _ in range(_MAX_SWITCHES):
        stop_if_asked()
        on = (np.abs(fields) <= thickness) | (np.abs(signs) < 1)
        if on.any():
            others = reads[on] @ (sends @ (signs * ~on)) + bias[on]
            signs[on] = _choose(sends[:, on], reads[on], others, signs[on])
        target = sends @ signs
        legs.append((now, x, target))
        pulls = reads @ target + bias
        closing = np.flatnonzero((signs * pulls < -ZERO) & ~on)
        if not closing.size:
            break
        waits = np.log1p(np.maximum(-fields[closing] / pulls[closing], 0))
        wait, met = waits.min(), closing[waits.argmin()]
        now += wait
        if now >= end:
            break
        x = target + (x - target) * np.exp(-wait)
        fields = reads @ x + bias
        fields[met] = 0
        gap = now - last_met[met]
        if gap > _QUICK:
            thickness[met] = ZERO
        elif gap <= last_gap[met]:
            thickness[met] = min(thickness[met] * _THICKENING, _THICKEST)
        last_met[met], last_gap[met] = now, gap
    else:
        raise ValueError(
            f"At zero temperature this flow switches more than {_MAX_SWITCHES:,} times by time "
            f"{now:.3g}. Ask for earlier times, or use a temperature above zero."
        )
    began, origins, targets = (np.array(column) for column in zip(*legs, strict=True))
    leg = np.searchsorted(began, times, side="right") - 1
    covered = -np.expm1(began[leg] - times)[..., None]
    return constant + origins[leg] + (targets[leg] - origins[leg]) * covered


def _surfaces(sends: Array, reads: Array, bias: Array) -> tuple[Array, Array, Array, Array]:
    """One term for each distinct surface, with `reads` of length 1, and the sum of fixed terms."""
    lengths = np.linalg.norm(reads, axis=1)
    moving = lengths > 1e-12 * lengths.max()
    constant = sends[:, ~moving] @ np.sign(bias[~moving])
    planes = np.column_stack([reads, bias])[moving] / lengths[moving, None]
    sends, planes = merge(sends[:, moving], planes)
    return sends, planes[:, :-1], planes[:, -1], constant


def merge(sends: Array, rows: Array) -> tuple[Array, Array]:
    """Add up the terms of an odd function whose `rows` are equal or opposite."""
    rounded = np.round(rows / (np.abs(rows).max(initial=0) or 1), 13)
    side = np.where(rounded[np.arange(len(rows)), (rounded != 0).argmax(axis=1)] < 0, -1, 1)
    _, first, group = np.unique(
        rounded * side[:, None], axis=0, return_index=True, return_inverse=True
    )
    merged = np.zeros((len(first), len(sends)))
    np.add.at(merged, group.ravel(), (sends * side).T)
    return merged.T, (rows * side[:, None])[first]


def inconsistent(signs: Array, pulls: Array) -> Array:
    """Which signs are at odds with their pulls."""
    return (np.abs(pulls) > ZERO) & (signs != np.sign(pulls))


def _choose(sends: Array, reads: Array, bias: Array, signs: Array) -> Array:
    """Signs that suit their pulls, changed from the present ones as simply as possible."""
    for _ in range(3):
        pulls = reads @ (sends @ signs) + bias
        wrong = inconsistent(signs, pulls)
        if not wrong.any():
            return signs
        signs = balance(sends, reads, bias, np.where(wrong, np.sign(pulls), signs)).clip(-1, 1)
    if np.abs(bias).max() <= ZERO:
        return np.zeros_like(signs)
    return _pivot(sends, reads, bias, np.where(signs < 0, -1.0, 1.0))


def _pivot(sends: Array, reads: Array, bias: Array, signs: Array) -> Array:
    """Lemke's method: add a push that makes the given ±1 `signs` suit, then take it away.

    On the way, a sign comes free when its pull reaches zero, and is fixed when it reaches ±1.
    """
    push = signs * np.random.default_rng(0).uniform(1, 2, len(signs))  # uneven, to break ties
    needed = -(reads @ (sends @ signs) + bias) / push
    changed, strength = int(needed.argmax()), needed.max()
    free = np.arange(len(signs)) == changed
    for _ in range(100 * len(signs)):
        if strength <= ZERO / 10:
            return np.where(np.abs(signs) > 1 - ZERO, np.sign(signs), signs)
        # The one direction in which the free signs and the push can move with free pulls at zero.
        equations = np.column_stack([reads[free] @ sends[:, free], push[free]])
        way = np.linalg.svd(equations)[2][-1] if free.any() else np.ones(1)
        d_signs = np.zeros(len(signs))
        d_signs[free], d_strength = way[:-1], way[-1]
        d_pulls = reads @ (sends @ d_signs) + d_strength * push
        if signs[changed] * (-d_signs if free[changed] else d_pulls)[changed] < 0:
            d_signs, d_strength, d_pulls = -d_signs, -d_strength, -d_pulls
        pulls = reads @ (sends @ signs) + bias + strength * push
        room = np.append(np.where(free, 1 - signs * np.sign(d_signs), signs * pulls), strength)
        rate = np.append(np.where(free, np.abs(d_signs), -signs * d_pulls), -d_strength)
        steps = np.divide(room.clip(0), rate, out=np.full(len(room), np.inf), where=rate > 1e-14)
        changed = int(steps.argmin())
        signs, strength = signs + steps[changed] * d_signs, strength + steps[changed] * d_strength
        if changed < len(signs):
            signs[changed], free[changed] = np.sign(signs[changed]), not free[changed]
    raise ValueError(
        "At zero temperature this flow meets too many switching surfaces at once to be continued. "
        "Use a temperature above zero."
    )
