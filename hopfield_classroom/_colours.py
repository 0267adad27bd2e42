"""The colours that all figures and messages share."""

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY, RED = CYCLE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
)
INK, GREY, PAPER = "#222831", "#8A9099", "#F3F1EC"


def colour(index: int) -> str:
    """The colour of pattern number `index`. Six colours repeat."""
    return CYCLE[index % len(CYCLE)]
