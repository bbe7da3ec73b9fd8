"""Widgets. Call one as the last line of a notebook cell, and move its controls."""

from demolib.explore.balance import balancing_equation
from demolib.explore.base_period import lee_carter
from demolib.explore.cohort_fertility import postponement
from demolib.explore.desk import projection
from demolib.explore.generations import generations
from demolib.explore.growth import momentum
from demolib.explore.hindsight import backtest
from demolib.explore.homes import households
from demolib.explore.kin import kin_forecast
from demolib.explore.lexis_diagram import lexis
from demolib.explore.mortality_models import model_life_table
from demolib.explore.period_fertility import reproduction
from demolib.explore.person_years import person_years
from demolib.explore.relatives import family
from demolib.explore.rounding import heaping
from demolib.explore.shocks import shocks
from demolib.explore.standards import standardisation
from demolib.explore.structure import pyramid
from demolib.explore.survival import life_table

__all__ = [
    "backtest",
    "balancing_equation",
    "family",
    "generations",
    "heaping",
    "households",
    "kin_forecast",
    "lee_carter",
    "lexis",
    "life_table",
    "model_life_table",
    "momentum",
    "person_years",
    "postponement",
    "projection",
    "pyramid",
    "reproduction",
    "shocks",
    "standardisation",
]
