"""Widgets. Call one as the last line of a notebook cell, and move its controls."""

from demolib.explore.age_and_sex import pyramid
from demolib.explore.age_heaping import heaping
from demolib.explore.changing_kinship import generations
from demolib.explore.cohort_fertility import postponement
from demolib.explore.families import families
from demolib.explore.forecast_accuracy import backtest
from demolib.explore.forecasting_kinship import kin_forecast
from demolib.explore.labour_households_housing import households
from demolib.explore.lee_carter import lee_carter
from demolib.explore.lexis_diagram import lexis
from demolib.explore.life_table import life_table
from demolib.explore.model_life_tables import model_life_table
from demolib.explore.period_fertility import reproduction
from demolib.explore.projection import projection
from demolib.explore.spreadsheet_to_notebook import person_years
from demolib.explore.stable_kinship import family
from demolib.explore.stable_population import momentum
from demolib.explore.standardisation import standardisation
from demolib.explore.stochastic_forecasts import shocks
from demolib.explore.tables_and_migration import balancing_equation

__all__ = [
    "backtest",
    "balancing_equation",
    "families",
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
