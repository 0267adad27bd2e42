"""Where one form of the weights takes over from another, and what a run's energies cost."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np

import hopfield_core as hc
from hopfield_core._couplings import STRIP, Factored, Packed, is_worth_packing
from hopfield_core.network import network_of

from .measuring import figure, last_release, print_table, race


def bits_row(size: int) -> list[object]:
    """Fifteen sweeps without noise, at a load of 0.15."""
    count = round(0.15 * size)
    xi = hc.random_patterns(count, size, seed=0, dtype=np.int8)
    strips = (xi[first : first + STRIP] for first in range(0, count, STRIP))
    nets = network_of(Factored(xi)), network_of(Packed(strips, count, size))
    by_bytes, by_bits = race(
        *(partial(n.run, xi[0], max_sweeps=15, seed=0) for n in nets), rounds=5
    )
    kept = "bits" if is_worth_packing(count, size) else "bytes"
    return [f"{size:,}", f"{xi.size / 1e6:.0f}", f"{by_bytes / by_bits:.2f}×", kept]


def energies_row(size: int, dense: bool) -> list[object]:
    xi = hc.random_patterns(size // 10, size, seed=0)
    net, cue = hc.Network.from_patterns(xi), hc.corrupt(xi[0], 0.2, seed=0)
    net = hc.Network(net.weights) if dense else net
    row: list[object] = [f"N = {size:,}" + ", dense" * dense]
    for record in ("sweeps", "updates"):
        run = partial(net.run, cue, seed=0, record=record)
        running, after = race(run, partial(lambda done: replace(done).energies, run()))
        row.append(f"{after / running:.1f}")
    return row


def main() -> None:
    sizes = 7500, 10_000, 14_000, 15_000, 20_000, 25_000
    print_table(["N", "Bytes (MB)", "Bits are faster by", "Kept as"], map(bits_row, sizes))
    networks = (100, False), (1000, False), (1000, True), (20_000, False)
    headings = ["Energies' time, over the run's", 'record="sweeps"', 'record="updates"']
    print_table(headings, (energies_row(*each) for each in networks))
    xi, states = hc.random_patterns(1000, 14, seed=0), hc.statespace.all_states(14)
    warnings.simplefilter("ignore")  # of so many patterns
    nets = (core.Network.from_patterns(xi) for core in (hc, last_release()))
    now, then = race(*(partial(net.energy, states) for net in nets), rounds=5)
    print(f"All energies, N = 14, P = 1000: {figure(1e3 * now)} ms, {then / now:.0f} times faster.")
