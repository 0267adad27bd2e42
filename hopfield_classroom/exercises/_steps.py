"""A step of a workshop or a project: a function that later steps and figures will run on."""

import _thread
import copy
import threading
import time
import timeit
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from hopfield_core._checks import Array
from hopfield_core.network import Network

from ._kinds import Exercise, Verdict, attempted, borrowed
from ._reading import Unreadable

_SIGMAS = 5  # an honest random function strays so far in under one statistic of a million
_TIME_LIMIT = 60.0  # seconds, where our own functions need about one
_SLOW = "the figures may be slow. Loops in Python are the usual cause."


def random_spins(rng: np.random.Generator, *shape: int) -> Array:
    return rng.choice([-1.0, 1.0], shape)


def entries(result: Any, *_: Any) -> Array:
    """All the numbers in a result, in one row."""
    if isinstance(result, tuple | list):
        return np.concatenate([entries(part) for part in result])
    return np.ravel(result.toarray() if hasattr(result, "toarray") else result).astype(float)


@dataclass(frozen=True, kw_only=True)
class Step(Exercise):
    """A function that must behave like `right`, which stands in for it until it does.

    `cases` draws tuples of arguments, from the simplest to the largest. The numbers that
    `summary(result, *arguments)` gives must be those of `right`. If an argument is a generator,
    the case is run `repeats` times, and their means must agree within the error of sampling.
    Then `judge(function)` may test anything else, and says what is wrong or gives None.

    Every call, the judge's too, must leave its arguments alone, repeat itself for an equal
    generator, and give a result with the shapes of ours. The learner's code may not use the
    `barred` packages.
    """

    right: Callable[..., Any]
    cases: Callable[[np.random.Generator], Iterable[tuple[Any, ...]]] = lambda _: ()
    summary: Callable[..., Any] = entries
    repeats: int = 1
    judge: Callable[[Callable[..., Any]], str | None] = lambda _: None
    hint: str = ""
    tolerance: float = 1e-9
    barred: tuple[str, ...] = ("hopfield_core", "scipy")
    _cache: dict[Any, Array] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "answer", self.right.__name__)

    def mark(self, answer: Any) -> Verdict:
        """An endless loop is stopped, so that the cells after it run."""
        timer, began = threading.Timer(_TIME_LIMIT, _thread.interrupt_main), time.monotonic()
        if threading.current_thread() is threading.main_thread():
            timer.start()
        try:
            status, remark = super().mark(answer)
            return Verdict(
                status, remark + self._if_slow(answer) if status == "Correct" else remark
            )
        except KeyboardInterrupt:
            if time.monotonic() - began < 0.99 * _TIME_LIMIT:  # the learner pressed ■
                raise
            told = f"The check gave up after {_TIME_LIMIT:g} s. Does each of your loops always end?"
            return Verdict("Not yet", f"{told} {self.hint}".strip())
        finally:
            timer.cancel()

    def fault(self, answer: Any) -> str | None:
        if not callable(answer):
            return "Pass the function itself, without calling it."
        watched, cases = self._watched(answer), list(self.cases(np.random.default_rng(0)))
        with np.errstate(all="ignore"):
            found = [self._outcomes(watched, case) for case in cases]
            for case, got, wanted in zip(cases, found, self._known(self.right, cases), strict=True):
                if not self._agree(got, wanted):
                    unforeseen = f"{self._difference(case, got, wanted)} {self.hint}".strip()
                    return self._slip(cases, found) or unforeseen + borrowed(answer)
            return self.judge(watched)

    def _if_slow(self, answer: Callable[..., Any]) -> str:
        """A warning, from the last case, that the figures will keep the learner waiting."""
        for case in list(self.cases(np.random.default_rng(0)))[-1:]:
            with np.errstate(all="ignore"):
                hers, ours = (
                    min(timeit.repeat(partial(function, *copy.deepcopy(case)), number=1, repeat=3))
                    for function in (answer, self.right)
                )
            ours = ours or 1e-4  # a browser's clock ticks no faster
            if hers > 20 * ours:
                return f" It takes {hers / ours:.0f} times as long as ours, so {_SLOW}"
        return ""

    def _outcomes(self, function: Callable[..., Any], case: tuple[Any, ...]) -> Array:
        """A row of numbers for each run of a case."""
        case = copy.deepcopy(case)
        runs = self.repeats if any(isinstance(each, np.random.Generator) for each in case) else 1
        return np.array([entries(self.summary(function(*case), *case)) for _ in range(runs)])

    def _known(self, function: Callable[..., Any], cases: list[tuple[Any, ...]]) -> Iterator[Array]:
        """The outcomes of one of our own functions, each worked out when it is first needed."""
        for k, case in enumerate(cases):
            if (function, k) not in self._cache:
                self._cache[function, k] = self._outcomes(function, case)
            yield self._cache[function, k]

    def _agree(self, one: Array, other: Array) -> bool:
        spread = np.nan_to_num(np.vstack([one, other]).std(axis=0), posinf=0) * (len(one) > 1)
        allowed = self.tolerance + _SIGMAS * spread * np.sqrt(2 / len(one))
        return bool(np.allclose(one.mean(0), other.mean(0), 1e-9, allowed, equal_nan=True))

    def _slip(self, cases: list[tuple[Any, ...]], found: list[Array]) -> str | None:
        """The hint of the first typical mistake that behaves as the learner's function does."""
        for hint, mistake in self.mistakes.items():
            with suppress(Exception):  # it is one for the judge
                if all(map(self._agree, found, self._known(mistake, cases))):
                    return hint
        return None

    def _call(self, arguments: tuple[Any, ...]) -> str:
        return f"{self.answer}({', '.join(map(_shown, arguments))})"

    def _difference(self, case: tuple[Any, ...], got: Array, wanted: Array) -> str:
        call = self._call(case)
        if not np.isfinite(got).all():
            return f"{call} gives a NaN or an infinity."
        if len(got) > 1:
            if (got == got[0]).all() and not (wanted == wanted[0]).all():
                return f"{call} gives the same every time, where chance should play a part."
            return f"Over {len(got)} runs, {call} does not behave as it should."
        if self.summary is not entries:
            return f"{call} is wrong."
        k = int(np.argmax(np.abs(got - wanted)))
        place = _place(self.right(*copy.deepcopy(case)), k)
        return f"{call}{place} is {got[0, k]:.10g}, where {wanted[0, k]:.10g} is right."

    def _watched(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function, made to complain if it breaks a promise that all steps make."""
        forms: dict[tuple[Any, ...], str] = {}  # of our results, by the arguments' shapes

        def watched(*given: Any) -> Any:
            kind = tuple(getattr(each, "shape", None) for each in given)
            spare = [] if kind in forms else [copy.deepcopy(given) for _ in range(2)]
            copies = [each.copy() if isinstance(each, np.ndarray) else each for each in given]
            try:
                result = function(*copies)
            except Exception as error:
                error.add_note(f"The call was {self._call(given)}. {self.hint}".rstrip())
                raise
            attempted(result)
            for before, after in zip(given, copies, strict=True):
                if isinstance(before, np.ndarray) and not np.array_equal(before, after):
                    raise Unreadable(
                        "Your function changes an array that it was given. Work on a copy."
                    )
            if spare:
                forms[kind] = _form(self.right(*spare[0]))
            if isinstance(result, list) and forms[kind][0] == "(":  # which unpacks just as well
                result = tuple(result)
            if spare:
                if (form := _form(result)) != forms[kind]:
                    raise Unreadable(f"Your function should give {forms[kind]}, and gives {form}.")
                if not np.allclose(entries(result), entries(function(*spare[1])), equal_nan=True):
                    raise Unreadable(
                        "Two calls with equal arguments give different results. Draw any random "
                        "numbers from the generator that is passed in, and from no other."
                    )
            return result

        return watched


def _form(result: Any) -> str:
    if isinstance(result, tuple):
        return f"({', '.join(map(_form, result))})"
    if shape := getattr(result, "shape", ()):
        kind = "np.matrix" if isinstance(result, np.matrix) else "array"
        return f"{'a sparse' if hasattr(result, 'toarray') else 'an'} {kind} of shape {shape}"
    is_number = isinstance(result, int | float | np.number | np.bool | np.ndarray)
    return "a single value" if is_number else f"a {type(result).__name__}"


def _place(result: Any, k: int) -> str:
    """The indices that lead to number `k` of a result's entries."""
    if not isinstance(result, tuple):
        shape = np.shape(result)
        return str([int(index) for index in np.unravel_index(k, shape)]) if shape else ""
    ends = np.cumsum([0, *(entries(part).size for part in result)])
    part = int(np.sum(ends <= k)) - 1
    return f"[{part}]{_place(result[part], k - ends[part])}"


def _shown(argument: Any) -> str:
    """An argument, in full if it is short enough to try by hand."""
    if isinstance(argument, np.ndarray) and argument.size <= 16:
        rounded = argument.round(4) if argument.dtype.kind == "f" else argument
        return f"np.array({rounded.tolist()})"
    if hasattr(argument, "shape") and argument.shape:
        return f"an array of shape {argument.shape}"
    if isinstance(argument, np.random.Generator):
        return "rng"
    if isinstance(argument, Network):
        return f"a network of {argument.size} neurons"
    return "a function" if callable(argument) else str(argument)
