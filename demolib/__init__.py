"""Formal demography for students, from the life table to a stochastic forecast of kinship.

>>> import demolib as dl
>>> germany = dl.country("Germany")
>>> round(dl.life_expectancy(germany.mortality.loc[2020, "female"], sex="female"))
83

Figures are in `dl.plot` and widgets in `dl.explore`. Both load when they are first used.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from demolib.data.countries import countries, country
from demolib.data.examples import example, examples
from demolib.demography import Demography
from demolib.fathers import fathers_ages
from demolib.kin.care import care_ratios
from demolib.kin.joint import joint_survival
from demolib.kin.kinship import kin_forecast, kin_sensitivity, kinship
from demolib.measures.fertility import mean_age_at_birth, tfr
from demolib.measures.life_table import life_expectancy, life_table
from demolib.projection.cohort_component import project
from demolib.stochastic.forecast import forecast
from demolib.stochastic.paths import Forecast
from demolib.stochastic.resampling import Resampling

__version__ = "0.1.0"

__all__ = [
    "Demography",
    "Forecast",
    "Resampling",
    "care_ratios",
    "countries",
    "country",
    "example",
    "examples",
    "fathers_ages",
    "forecast",
    "joint_survival",
    "kin_forecast",
    "kin_sensitivity",
    "kinship",
    "life_expectancy",
    "life_table",
    "mean_age_at_birth",
    "project",
    "tfr",
]


def __getattr__(name: str) -> _ModuleType:
    if name in ("plot", "explore"):
        return _import_module(f"demolib.{name}")
    raise AttributeError(f"demolib has nothing called {name!r}.")
