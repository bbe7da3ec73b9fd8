"""Figures in one style. Each function takes `ax=None` and returns the Matplotlib Axes."""

from demolib.plot.curves import lines, survival
from demolib.plot.uncertainty import fan, intervals, paths

__all__ = ["fan", "intervals", "lines", "paths", "survival"]
