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
from demolib.data.model_tables import model_life_table
from demolib.demography import Demography
from demolib.demography.fathers import fathers_ages
from demolib.derived.arrangements import living_arrangements
from demolib.derived.households import households, housing_need
from demolib.derived.ipf import ipf
from demolib.derived.labour import hidden_reserve, labour_force
from demolib.derived.membership import membership_trend
from demolib.files.building import build_demography
from demolib.files.excel.formulas import write_formulas
from demolib.files.excel.values import write_excel
from demolib.files.reading.table import read_table
from demolib.kin.branching import extinction, kin_ever_born
from demolib.kin.care import care_chances, care_ratios
from demolib.kin.distribution import kin_distribution, kinless
from demolib.kin.joint_survival import joint_survival
from demolib.kin.kinship import kin_ages, kin_forecast, kin_sensitivity, kinship
from demolib.kin.matrix_model import kin_matrix_model
from demolib.kin.microsimulation import simulate_kin
from demolib.measures.bell_curve import gaussian_fertility
from demolib.measures.cohort_fertility import (
    completed_fertility,
    parity_progression,
    tempo_adjusted_tfr,
    timing_index,
)
from demolib.measures.fertility import mean_age_at_birth, tfr
from demolib.measures.groups import regroup, to_single_ages
from demolib.measures.heaping import age_sex_index, digit_shares, myers, whipple, whipple_rating
from demolib.measures.lexis import birth_year_to_age, estimate_qx, to_cohorts
from demolib.measures.life_table import death_rates, life_expectancy, life_table
from demolib.measures.mortality_laws import extend_mortality, gompertz, smooth_mortality
from demolib.measures.reproduction import (
    child_woman_ratio,
    crude_birth_rate,
    general_fertility_rate,
    grr,
    nrr,
)
from demolib.measures.standardisation import (
    crude_rate,
    kitagawa,
    smr,
    standardise_direct,
    standardise_indirect,
)
from demolib.measures.structure import (
    age_share,
    billeter_index,
    dependency_ratio,
    masculinity,
    mean_age,
    median_age,
    old_age_ratio,
    sex_ratio,
    youth_ratio,
)
from demolib.measures.two_tables import arriaga, brass, fit_brass
from demolib.projection.assumptions import fertility_path, migration_path, mortality_path
from demolib.projection.cohort_component import project
from demolib.projection.growth import doubling_time, exponential_growth, logistic_growth
from demolib.projection.leslie import leslie_matrix
from demolib.projection.leslie_steps import leslie_projection
from demolib.projection.regions import best_practice, converge
from demolib.projection.stable import momentum, stable_population
from demolib.projection.targets import target_projection
from demolib.stochastic.backtest import backtest
from demolib.stochastic.forecast import forecast
from demolib.stochastic.lee_carter import lee_carter, lee_carter_windows
from demolib.stochastic.lipps_betz import LippsBetz
from demolib.stochastic.paths import Forecast
from demolib.stochastic.resampling import Resampling
from demolib.stochastic.time_series import TimeSeriesModel, autoregression, random_walk

__version__ = "0.2.0"

__all__ = [
    "Demography",
    "Forecast",
    "LippsBetz",
    "Resampling",
    "TimeSeriesModel",
    "age_sex_index",
    "age_share",
    "arriaga",
    "autoregression",
    "backtest",
    "best_practice",
    "billeter_index",
    "birth_year_to_age",
    "brass",
    "build_demography",
    "care_chances",
    "care_ratios",
    "child_woman_ratio",
    "completed_fertility",
    "converge",
    "countries",
    "country",
    "crude_birth_rate",
    "crude_rate",
    "death_rates",
    "dependency_ratio",
    "digit_shares",
    "doubling_time",
    "estimate_qx",
    "example",
    "examples",
    "exponential_growth",
    "extend_mortality",
    "extinction",
    "fathers_ages",
    "fertility_path",
    "fit_brass",
    "forecast",
    "gaussian_fertility",
    "general_fertility_rate",
    "gompertz",
    "grr",
    "hidden_reserve",
    "households",
    "housing_need",
    "ipf",
    "joint_survival",
    "kin_ages",
    "kin_distribution",
    "kin_ever_born",
    "kin_forecast",
    "kin_matrix_model",
    "kin_sensitivity",
    "kinless",
    "kinship",
    "kitagawa",
    "labour_force",
    "lee_carter",
    "lee_carter_windows",
    "leslie_matrix",
    "leslie_projection",
    "life_expectancy",
    "life_table",
    "living_arrangements",
    "logistic_growth",
    "masculinity",
    "mean_age",
    "mean_age_at_birth",
    "median_age",
    "membership_trend",
    "migration_path",
    "model_life_table",
    "momentum",
    "mortality_path",
    "myers",
    "nrr",
    "old_age_ratio",
    "parity_progression",
    "project",
    "random_walk",
    "read_table",
    "regroup",
    "sex_ratio",
    "simulate_kin",
    "smooth_mortality",
    "smr",
    "stable_population",
    "standardise_direct",
    "standardise_indirect",
    "target_projection",
    "tempo_adjusted_tfr",
    "tfr",
    "timing_index",
    "to_cohorts",
    "to_single_ages",
    "whipple",
    "whipple_rating",
    "write_excel",
    "write_formulas",
    "youth_ratio",
]


def __getattr__(name: str) -> _ModuleType:
    if name in ("plot", "explore"):
        return _import_module(f"demolib.{name}")
    raise AttributeError(f"demolib has nothing called {name!r}.")
