"""What the notebooks need besides mathematics: figures, controls and exercise checks.

The lessons import it as `from hopfield_core import classroom as cr`.
"""

from ._diagnosis import diagnose
from ._style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, colour
from .drawings._graphs import draw_network, draw_state_graph
from .drawings._maps import draw_cities
from .drawings._plots import draw_matrix, draw_pattern
from .drawings._portraits import draw_equilibria, draw_flow, draw_stability_chart, draw_trajectory
from .drawings._recall import draw_recall
from .drawings._sequences import draw_sequence
from .drawings._sound import draw_notes, listen
from .drawings._tables import draw_table, table
from .drawings._tours import draw_stops, draw_tour
from .exercises import check, require
from .exercises._protection import protect_lesson
from .figures._controls import canvas, choice, matrix, play, slider, toggle
from .figures._downloads import offer_picture, offer_table
from .figures._live import live
from .figures._progress import progress
from .figures._stills import figure
from .figures._uploads import album, upload

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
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
    "require",
    "slider",
    "table",
    "toggle",
    "upload",
]
