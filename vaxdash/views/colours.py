"""Colours for the page and the briefing.

Series use the Okabe-Ito set, which survives colour blindness. Each also has its own dash, for a grey printer.
"""

from vaxdash.prioritization.plans.catalogue import STRATEGIES

INK = "#1b2733"
MUTED = "#566573"
GRID = "#e6eaee"
ACCENT = "#0b5c8a"

GREY = "#8a949e"
PALE = "#c3cad1"
BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
VERMILION = "#d55e00"
PINK = "#cc79a7"
NAVY = "#14284b"
INDIGO = "#6458b0"
WINE = "#882255"
OLIVE = "#808020"
GOLD = "#d8c32a"
TEAL = "#44aa99"
BROWN = "#6b3e12"
FOREST = "#00563f"
PLUM = "#aa4499"

SERIES = (BLUE, ORANGE, GREEN, VERMILION, SKY, PINK, NAVY, OLIVE, WINE, GREY)
BLUES = ("#eef5fa", "#c6dfee", "#8fc0de", "#4f9ac8", "#1c6ba6", "#0f3766")
"""Shades for a map, from least to most."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")

_BY_NAME = {
    "grey": GREY,
    "blue": BLUE,
    "sky": SKY,
    "green": GREEN,
    "orange": ORANGE,
    "vermilion": VERMILION,
    "pink": PINK,
    "navy": NAVY,
    "indigo": INDIGO,
    "wine": WINE,
    "olive": OLIVE,
    "gold": GOLD,
    "teal": TEAL,
    "brown": BROWN,
    "forest": FOREST,
    "plum": PLUM,
}
STRATEGY_STYLES = {name: (_BY_NAME[about.colour], about.dash) for name, about in STRATEGIES.items()}
"""Each prioritization strategy's colour and dash, the same in every chart."""
