"""Figures in one style. Each function takes `ax=None` and returns the Matplotlib Axes."""

from demolib.plot.curves import bars, lines, survival
from demolib.plot.family_tree import family
from demolib.plot.lexis_plane import lexis, surface
from demolib.plot.pyramids import pyramid
from demolib.plot.sketches import sketch
from demolib.plot.uncertain_pyramid import fan_pyramid
from demolib.plot.uncertainty import fan, intervals, paths

__all__ = [
    "bars",
    "family",
    "fan",
    "fan_pyramid",
    "intervals",
    "lexis",
    "lines",
    "paths",
    "pyramid",
    "sketch",
    "surface",
    "survival",
]
