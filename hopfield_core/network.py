"""A Hopfield network of two-state neurons."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _advice as advice
from . import _checks as check
from ._checks import BINARY, BIPOLAR, Array, Seed
from ._couplings import ROUNDING, Couplings, Dense, Factored, of_weights
from ._own_rules import Rule, applied, as_weights
from ._progress import Progress, checked_bar, showing_progress, tracked
from ._simulation import DEFAULT_SWEEPS, TIES, Simulation
from .kernels.dynamics import Neurons
from .learning import RULES, check_rule, check_size
from .patterns import to_bipolar
from .run import Run

__all__ = ["Network"]


class _Training(NamedTuple):
    """What a network needs in order to learn more."""

    rule: str
    thresholds: Array  # those that the caller gave, without the rule's
    recover: Callable[[], Array]  # gives the patterns, which factored couplings already hold
    self_connections: bool = False


class Network:
    """N neurons joined by weights, where `weights[i, j]` carries neuron j to neuron i.

    A neuron's field is h = Ws − θ, with θ the `thresholds`. An update switches the neuron on if
    its field is positive and off if it is negative. At exactly zero, `tie` decides: "on", "off",
    or "keep" the present value. Off and on are the two `levels`, (-1, 1) or (0, 1).

    Any square matrix is allowed. The energy is sure never to rise only if the matrix is symmetric
    with a zero diagonal and the neurons are updated one at a time. A network never changes.
    A SciPy sparse array stays sparse, so time and memory grow only with the connections, and for
    the same seed it runs as the full matrix does.

    >>> net = hc.Network([[0, 1], [1, 0]])  # two neurons that like to agree
    >>> net.energy([[1, 1], [1, -1]]), net.is_stable([1, 1])
    (array([-1.,  1.]), True)
    """

    _training: _Training | None = None
    _LEARN_MORE = "To store more patterns, write `net = net.with_patterns(patterns)`."

    def __init__(
        self,
        weights: ArrayLike,
        thresholds: ArrayLike = 0.0,
        levels: tuple[int, int] = BIPOLAR,
        tie: str = "on",
    ) -> None:
        mend = " To store patterns, use `hc.Network.from_patterns(weights)`."
        couplings = of_weights("weights", weights, mend)
        corner = couplings.sends[:64, :64] if isinstance(couplings, Dense) else np.zeros(0)
        if len(corner) >= 5 and (np.abs(corner) == 1).all() and (corner != corner.T).any():
            advice.doubt(f"These weights are ±1 and not symmetric, as patterns would be.{mend}")
        self._assemble(couplings, thresholds, levels, tie)

    @advice.constructor
    def from_patterns(
        cls,
        patterns: ArrayLike,
        rule: Rule = "hebb",
        *,
        coupling: ArrayLike | None = None,
        thresholds: ArrayLike = 0.0,
        levels: tuple[int, int] = BIPOLAR,
        tie: str | None = None,
        self_connections: bool = False,
        progress: Progress = None,
    ) -> Self:
        """Store the rows of `patterns` by a `rule`, or join them by a P×P `coupling` A.

        rule
            "hebb": W = ξᵀξ/N. "centred": the same for the departures from the mean pattern, with
            thresholds that put the mean back, to which any `thresholds` given here are added.
            "storkey": Storkey's rule, which depends on the patterns' order, learns a repeated
            pattern only once, and needs the full matrix. "projection": every pattern is stable,
            however much they resemble each other. "perceptron": goes through the patterns in
            order, and adds ξᵢξⱼ/4N to Wᵢⱼ if the aligned field at i is below 1, until none is. A
            neuron that is very slow to learn has its weights solved for instead. The rule holds
            nearly 2N random patterns, but its weights are not symmetric, so the energy can rise
            and a run may never rest. It learns no thresholds, and any given here are added
            afterwards. If it fails, a ValueError says whether no weights exist or it gave up.
            Well above 2N it fails quickly. Between about 1.6N and 2N, either outcome can take
            over ten seconds at N = 400, and a minute or more at N = 1000.

            A rule of your own is a function. It gets the patterns as rows of ±1 floats, and gives
            W, or (W, θ). They are used as they are, diagonal and all, whatever the `levels`.
        coupling
            Gives W = ξᵀAξ/N.
        self_connections
            The diagonal is zero unless this is True, which keeps what the formula puts there: P/N
            under the Hebb rule. Each neuron then leans towards its present value, so more states
            are stable and fewer errors are mended. Storkey's rule has no diagonal to keep.
        levels
            With (0, 1) the patterns are given as 0/1, and ξ is their ±1 recoding. The Hebb rule
            and a coupling leave the thresholds alone, as textbooks do. The silent neurons then add
            crosstalk, and the network holds only about half as many patterns as a ±1 one. To mend
            that, make it again with
            `thresholds=net.weights.sum(axis=1) / 2`: it then moves just as it would with ±1
            neurons. The other rules add these thresholds themselves.
        tie
            By default "on", but "keep" for the projection rule, under which a neuron has no
            weights if the patterns span its axis, as when two differ in that neuron alone.
        progress
            A bar, such as `cr.progress` or `tqdm`, for the perceptron rule or Storkey's.

        >>> hc.Network.from_patterns([[1, 1, -1, -1]]).weights[0]
        array([ 0.  ,  0.25, -0.25, -0.25])
        >>> hc.Network.from_patterns([[1, 1, -1, -1]], lambda xi: xi.T @ xi).weights[0]
        array([ 1.,  1., -1., -1.])
        """
        levels = check.levels(levels)
        if not callable(rule) and np.ndim(rule):
            raise TypeError("Give all the patterns in one list: from_patterns([first, second]).")
        check_rule(rule)
        xi = _as_bipolar(check.to_store(patterns, levels), levels)
        diagonal = check.flag("self_connections", self_connections)
        given = check.per_neuron("thresholds", thresholds, xi.shape[1])
        if tie is None:
            tie = "keep" if rule == "projection" else "on"
        check.option("tie", tie, TIES)  # before a rule that may take minutes
        watching = showing_progress(progress, 0) if checked_bar(progress) else nullcontext()
        network = cls.__new__(cls)
        if coupling is not None and rule != "hebb":
            raise ValueError(f"Give either rule={rule!r} or a coupling, not both.")
        if callable(rule):  # which is not kept, since it may not pickle
            check_size(rule, *xi.shape)
            couplings, learnt = as_weights(rule, applied(rule, xi), xi.shape[1])
            network._assemble(couplings, given + learnt, levels, tie)
        elif coupling is None:
            with watching:
                network._learn(xi, rule, given, levels, tie, diagonal)
        else:
            matrix = check.square("coupling", coupling)
            if len(matrix) != len(xi):
                raise ValueError(
                    f"coupling must be {len(xi)} × {len(xi)}, a row and a column for each "
                    f"pattern, not of shape {matrix.shape}."
                )
            check.room(17 * xi.size)
            network._assemble(Factored(xi, matrix, diagonal), given, levels, tie)
        return network

    def with_patterns(self, patterns: ArrayLike) -> Self:
        """A new network that holds these patterns after the present ones, by the same rule.

        It is the very network that storing them all at once gives, and takes as long to make.
        """
        if self._training is None:
            raise ValueError(
                "This network was made from weights, a coupling or your own function, so it has no "
                "rule to learn by. Store all the patterns with Network.from_patterns."
            )
        new = _as_bipolar(check.patterns(patterns, self.levels), self.levels)
        if new.shape[1] != self.size:
            mend = advice.for_shape("patterns", new.shape, self.size, many=True)
            raise ValueError(
                f"patterns must have {self.size} entries to a row, one for each neuron, "
                f"not shape {np.shape(patterns)}.{mend}"
            )
        rule, thresholds, recover, diagonal = self._training
        old = recover()
        check.pattern_size(len(old) + len(new), self.size)
        xi = np.concatenate([old, new], dtype=np.int8, casting="unsafe")
        del old
        network = type(self).__new__(type(self))
        network._learn(xi, rule, thresholds, self.levels, self.tie, diagonal)
        return network

    def with_thresholds(self, thresholds: ArrayLike) -> Self:
        """A new network with these thresholds in place of all the old. The weights are not copied.

        >>> hc.Network([[0, 1], [1, 0]]).with_thresholds([3, 0]).fields([1, 1])
        array([-2.,  1.])
        """
        network = copy(self)
        network._assemble(self._couplings, thresholds, self.levels, self.tie)
        if training := self._training:
            learnt = self._thresholds - training.thresholds
            network._training = training._replace(thresholds=network._thresholds - learnt)
        return network

    def _learn(
        self,
        xi: Array,
        rule: str,
        thresholds: Array,
        levels: tuple[int, int],
        tie: str,
        diagonal: bool,
    ) -> None:
        check_size(rule, *xi.shape)
        couplings, learnt = RULES[rule](xi, diagonal)
        if levels == BINARY and rule != "hebb":  # s = 2x − 1 turns Ws − θ into 2Wx − (W1 + θ)
            learnt = (learnt + couplings.inputs(np.ones(xi.shape[1], np.int8))) / 2
        self._assemble(couplings, thresholds + learnt, levels, tie)
        recover = couplings.patterns if isinstance(couplings, Factored) else xi.astype(np.int8).copy
        self._training = _Training(rule, thresholds, recover, diagonal)

    def _assemble(
        self, couplings: Couplings, thresholds: ArrayLike, levels: tuple[int, int], tie: str
    ) -> None:
        self._couplings = couplings
        self._thresholds = check.per_neuron("thresholds", thresholds, len(couplings.largest_input))
        self._levels = check.levels(levels)
        self._tie = check.option("tie", tie, TIES)
        self._rounding = ROUNDING * (couplings.largest_input + np.abs(self._thresholds))

    def __repr__(self) -> str:
        return f"<Network of {self.size} neurons, levels={self.levels}, tie={self.tie!r}>"

    @property
    def size(self) -> int:
        """The number of neurons, N."""
        return len(self._thresholds)

    @property
    def levels(self) -> tuple[int, int]:
        """A neuron's two values, off and on."""
        return self._levels

    @property
    def tie(self) -> str:
        """What a zero field does: "on", "off" or "keep"."""
        return self._tie

    @property
    def thresholds(self) -> Array:
        """Each neuron's threshold θ, read-only."""
        return check.read_only(self._thresholds)

    @property
    def weights(self) -> Array:
        """The N×N matrix W, read-only, built when first asked for. A sparse one stays sparse."""
        return self._couplings.matrix()

    def fields(self, state: ArrayLike) -> Array:
        """The fields h = Ws − θ in one state, or in each row of states. A tie is exactly zero."""
        h = self._couplings.inputs(check.states(state, self.size, self.levels)) - self._thresholds
        return np.where(np.abs(h) <= self._rounding, 0.0, h)

    def energy(self, state: ArrayLike) -> float | Array:
        """The energy E = −½ sᵀWs + θ·s of one state, or of each row of states."""
        s = check.states(state, self.size, self.levels)
        energy = (s * (self._thresholds - self._couplings.inputs(s) / 2)).sum(axis=-1) + 0.0
        return float(energy) if s.ndim == 1 else energy

    def step(self, state: ArrayLike) -> Array:
        """What each neuron would become if it were updated now: one synchronous step."""
        h = self.fields(state)
        at_tie = np.asarray(state) == 1 if self.tie == "keep" else self.tie == "on"
        return np.where(np.where(h == 0, at_tie, h > 0), 1, self.levels[0])

    def is_stable(self, state: ArrayLike) -> bool | Array:
        """Whether no neuron would change, for one state or for each row of states."""
        stable = (self.step(state) == np.asarray(state)).all(axis=-1)
        return bool(stable) if stable.ndim == 0 else stable

    def run(
        self,
        cue: ArrayLike,
        update: str | ArrayLike = "shuffled",
        temperature: ArrayLike = 0.0,
        max_sweeps: int | None = None,
        seed: Seed = None,
        *,
        clamp: ArrayLike | None = None,
        record: str | None = None,
        until_energy: float | None = None,
    ) -> Run:
        """Start from `cue` and update neurons until a fixed point, a cycle or `max_sweeps`.

        To see how, read `hc.textbook`, which is one page of NumPy: run `hc.textbook??` in a
        notebook, or copy `hc.textbook.__file__`. For the same seed, it gives the very states that
        the default update does.

        update
            "shuffled", or "asynchronous": each neuron once a sweep, in a fresh random order.
            "random": N picks with replacement. "ordered": first to last. "synchronous": all at
            once. A list of indices, such as [3, 2, 1, 0], is the order of the visits in each sweep.
        temperature
            Zero for the threshold rule. Above zero, Glauber's rule P(+1) = ½(1 + tanh(h/T)), which
            for 0/1 neurons is P(1) = ½(1 + tanh(h/2T)). A sequence is a schedule with a
            temperature for each sweep; its last value holds from then on. A run can stop early
            only once the temperature has reached zero for good.
        max_sweeps
            By default 100, or the length of a schedule.
        clamp
            Neurons that keep their value from the cue, as a boolean mask or a list of indices.
            A sweep is then one update for each free neuron.
        record
            "sweeps" or "updates" keeps the whole trajectory: see `Run`.
        until_energy
            Stop after the first sweep that ends at this energy or below, at any temperature.

        >>> net = hc.Network.from_patterns([[1, 1, -1, -1]])
        >>> run = net.run([1, 1, -1, 1], seed=0, record="sweeps")
        >>> run.state, run.outcome, run.energies
        (array([ 1,  1, -1, -1]), 'fixed_point', array([ 0. , -1.5, -1.5]))
        """
        state = check.states(cue, self.size, self._levels, False, "cue").astype(np.int8)
        simulation = self._simulation(
            update, temperature, max_sweeps, seed, clamp, record, until_energy
        )
        outcome, period = simulation.run(state)
        end = state.astype(np.int64)
        return Run(end, simulation.sweeps, period, outcome, self, *simulation.recorded())

    def recall(
        self,
        cues: ArrayLike,
        update: str | ArrayLike = "shuffled",
        temperature: ArrayLike = 0.0,
        max_sweeps: int | None = None,
        seed: Seed = None,
        *,
        clamp: ArrayLike | None = None,
    ) -> Array:
        """The state in which `run` ends, for one cue or for each row of `cues`, shaped as they are.

        The cues take turns with one random stream, so equal cues can end differently. A run that
        is caught in a cycle gives the first state that it met twice.

        >>> net = hc.Network.from_patterns([[1, 1, -1, -1]])
        >>> net.recall([[1, 1, -1, 1], [-1, -1, -1, 1]], seed=0).tolist()
        [[1, 1, -1, -1], [-1, -1, 1, 1]]
        """
        states = check.states(cues, self.size, self.levels, name="cues").astype(np.int8, order="C")
        simulation = self._simulation(update, temperature, max_sweeps, seed, clamp)
        rows = np.atleast_2d(states)
        unfinished = sum(tracked(simulation.run_each(rows), "cues", len(rows)))
        if unfinished and max_sweeps is None and np.ndim(temperature) == 0 and temperature == 0:
            advice.warn(
                f"After {DEFAULT_SWEEPS} sweeps, {unfinished} of the runs had not come to rest. "
                "Give a larger max_sweeps. With asymmetric weights they may never rest."
            )
        return states.astype(np.int64)

    def _energies(self, frames: Array) -> Array:
        """`energy` for a run's int8 states, of which each is much like the one before."""
        if self.size * self._couplings.width < 2**15:
            return np.atleast_1d(self.energy(frames))
        return frames @ self._thresholds - self._couplings.quadratic_along(frames) / 2 + 0.0

    def _simulation(self, *settings: Any) -> Simulation:
        low, couplings = self._levels[0], self._couplings
        max_change = (1 - low) * couplings.largest_weight
        neurons = Neurons(self._thresholds, self._rounding, low, TIES[self._tie], max_change)
        return Simulation(couplings, neurons, *settings)


def network_of(couplings: Couplings, thresholds: ArrayLike = 0.0) -> Network:
    """A network of ±1 neurons on couplings that need no checking. It cannot learn more."""
    network = Network.__new__(Network)
    network._assemble(couplings, thresholds, BIPOLAR, "on")
    return network


def _as_bipolar(rows: Array, levels: tuple[int, int]) -> Array:
    return to_bipolar(rows) if levels == BINARY else rows
