"""Widgets. Call one as the last line of a notebook cell, and move its controls."""

from demolib.explore.kin import kin_forecast
from demolib.explore.survival import life_table

__all__ = ["kin_forecast", "life_table"]
