"""What the notebooks need besides mathematics: figures, controls, exercise checks and file readers.

The lessons import it as `cr`. Each name loads when it is first used, so that the `hopfield`
command, the save hook and the readers do without matplotlib.
"""

from typing import TYPE_CHECKING

from hopfield_core._lazy import lazy_imports

if TYPE_CHECKING:
    from ._colours import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, colour
    from ._diagnosis import diagnose
    from .drawings._graphs import draw_network, draw_state_graph
    from .drawings._maps import draw_cities
    from .drawings._plots import draw_matrix, draw_pattern
    from .drawings._portraits import (
        draw_equilibria,
        draw_flow,
        draw_stability_chart,
        draw_trajectory,
    )
    from .drawings._recall import draw_recall
    from .drawings._sequences import draw_sequence
    from .drawings._sound import draw_notes, listen
    from .drawings._tables import draw_table, table
    from .drawings._tours import draw_stops, draw_tour
    from .exercises import check, require
    from .exercises._kinds import Function, Open, Value
    from .exercises._protection import protect_lesson
    from .exercises._workshop import workshop
    from .figures._controls import canvas, choice, matrix, play, slider, toggle
    from .figures._downloads import offer_picture, offer_table
    from .figures._live import live
    from .figures._progress import progress
    from .figures._stills import figure
    from .figures._uploads import album, upload
    from .readers.cities import read_cities
    from .readers.patterns import read_patterns
    from .readers.pictures import read_picture

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "Function",
    "Open",
    "Value",
    "album",
    "canvas",
    "check",
    "choice",
    "colour",
    "diagnose",
    "draw_cities",
    "draw_equilibria",
    "draw_flow",
    "draw_matrix",
    "draw_network",
    "draw_notes",
    "draw_pattern",
    "draw_recall",
    "draw_sequence",
    "draw_stability_chart",
    "draw_state_graph",
    "draw_stops",
    "draw_table",
    "draw_tour",
    "draw_trajectory",
    "figure",
    "listen",
    "live",
    "matrix",
    "offer_picture",
    "offer_table",
    "play",
    "progress",
    "protect_lesson",
    "read_cities",
    "read_patterns",
    "read_picture",
    "require",
    "slider",
    "table",
    "toggle",
    "upload",
    "workshop",
]

__getattr__ = lazy_imports(__name__)


def __dir__() -> list[str]:
    return __all__
