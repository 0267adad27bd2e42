"""The mathematics behind a course on Hopfield networks.

>>> import hopfield_core as hc
>>> xi = hc.random_patterns(5, 200, seed=0)
>>> run = hc.Network.from_patterns(xi).run(hc.corrupt(xi[0], 0.2, seed=1), seed=2)
>>> run.outcome, float(hc.overlaps(xi, run.state)[0])
('fixed_point', 1.0)

To see how that works, read `hc.textbook`, which does the same in one page of NumPy. The subjects
of later lessons are modules, such as `hc.theory`. Everything loads when it is first used.
"""

import sys
from typing import TYPE_CHECKING, Any

from . import _moved
from ._lazy import lazy_imports

if TYPE_CHECKING:
    from ._advice import InputWarning
    from ._progress import showing_progress
    from .network import Network
    from .patterns import corrupt, overlaps, random_patterns, to_binary, to_bipolar
    from .run import Run

__all__ = [
    "InputWarning",
    "Network",
    "Run",
    "corrupt",
    "overlaps",
    "random_patterns",
    "showing_progress",
    "to_binary",
    "to_bipolar",
]
__all__ += _moved.READERS

_SUBJECTS = (
    "boltzmann",
    "data",
    "experiments",
    "graded",
    "meanfield",
    "modern",
    "sequences",
    "statespace",
    "textbook",
    "theory",
    "tsp",
)
_import = lazy_imports(__name__)
sys.meta_path.insert(0, _moved.Aliases())


def __getattr__(name: str) -> Any:
    return _moved.reader(name) if name in _moved.READERS else _import(name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBJECTS])
