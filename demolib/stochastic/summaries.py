"""The measures by which a forecast is summed up, for one history or for many paths at once."""

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array
from demolib.demography import Demography, as_arrays
from demolib.projection.levels import e0_of

MEASURES = (
    "population",
    "old_age_ratio",
    "net_migration",
    "tfr",
    "mean_age_at_birth",
    "e0_female",
    "e0_male",
)


def measures_of(demography: Demography) -> list[str]:
    """The `MEASURES` that can be computed: the old-age ratio needs ages up to 65."""
    return [name for name in MEASURES if name != "old_age_ratio" or demography.ages[-1] >= 65]


def observed(demography: Demography, measure: str) -> pd.Series:
    """One of `MEASURES`, for each year of a `Demography`."""
    if measure not in MEASURES:
        raise ValueError(f"There is no measure {measure!r}. Choose from {', '.join(MEASURES)}.")
    own = as_arrays(demography)
    women = own.fertility[:, FEMALE]
    values = evaluate(measure, own.mortality, women, own.population, own.migration)
    return pd.Series(values, pd.Index(demography.years, name="year"))


def evaluate(name: str, mortality: Array, fertility: Array, people: Array, moves: Array) -> Array:
    """The measure `name`, for each year of a history or of each path."""
    ages = np.arange(fertility.shape[-1])
    match name:
        case "population":
            return people.sum(axis=(-2, -1))
        case "old_age_ratio":
            if ages[-1] < 65:
                raise ValueError(f"Age 65 lies inside the open group, {ages[-1]}+.")
            return 100 * people[..., 65:].sum(axis=(-2, -1)) / people[..., 20:65].sum(axis=(-2, -1))
        case "net_migration":
            return moves.sum(axis=(-2, -1))
        case "tfr":
            return fertility.sum(axis=-1)
        case "mean_age_at_birth":
            return (fertility * (ages + 0.5)).sum(axis=-1) / fertility.sum(axis=-1)
    sex = name.removeprefix("e0_")
    mx = mortality[..., SEXES.index(sex), :].reshape(-1, len(ages))
    return e0_of(mx, ages, sex).reshape(fertility.shape[:-1])
