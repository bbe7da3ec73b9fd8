"""A file's death rates in single ages, with a fitted curve at the oldest."""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, read_schedule
from demolib.projection import age_groups
from demolib.projection.levels import at_life_expectancy, e0_of

OPEN_AGE, TRUSTED_BELOW, FITTED_AGES = 100, 96, 16


def rates_to_open_age(column: pd.Series, sex: str, done: list[str]) -> Array:
    """[year, age] from 0 to the open age. Each year is treated by itself."""
    rows = []
    for year, rates in column.groupby(level=0):
        ages, m = rates.index.get_level_values(1).to_numpy(), rates.to_numpy(float)
        unsound = ~((m > 0) & (m < 1)) & (ages >= 80) | (ages >= TRUSTED_BELOW)
        end = int(np.argmax(unsound)) if unsound.any() else len(ages) - 1
        sound = read_schedule(
            rates.iloc[: end + 1].fillna({(year, ages[end]): 0}), f"{sex} mortality"
        )
        if ages[0] != 0 or ages[end] < 70:
            raise ValueError(
                f"mortality has the ages {ages[0]} to {ages[end]} in {year}. "
                "It must go from 0 to 70 or beyond."
            )
        single = sound.values[0]
        if end < ages[end]:  # groups; the last is a stand-in, which is replaced below
            closed = np.append(single[:-1], single[-1] or single[-2])
            (single,) = age_groups.split_mortality(
                sound._replace(values=closed[None]), sex, ages[end]
            ).values
            done.append("Death rates were split from age groups into single ages.")
        known = _while_rising(single[:-1], sex, year)
        own_open_group = not unsound.any() and len(known) == len(single) - 1
        rows.append(_closed(known, sex, m[-1] if own_open_group else None))
    done.append(f"Death rates at the oldest ages, up to {OPEN_AGE}+, follow a fitted curve.")
    return np.array(rows)


def _logit_line(known: Array) -> Array:
    """Slope and intercept through the last ages. Too few sound rates give a flat line."""
    ages = np.arange(len(known) - FITTED_AGES, len(known))
    ages = ages[(known[ages] > 0) & (known[ages] < 1)]
    if len(ages) <= FITTED_AGES // 2:
        return np.zeros(2)
    return np.polyfit(ages, np.log(known[ages] / (1 - known[ages])), 1)


def _while_rising(known: Array, sex: str, year: int) -> Array:
    """Where the last rates fall, as in some years of old Swedish data, stop at 90, 85 or 80."""
    for end in (len(known), 90, 85, 80):
        if _logit_line(known[:end])[0] > 0:
            return known[:end]
    raise ValueError(
        f"The {sex} death rates of {year} do not rise steadily before age {len(known)}. Leave "
        "out that year and those before it, or smooth the rates with dl.smooth_mortality."
    )


def _closed(known: Array, sex: str, open_rate: float | None) -> Array:
    """Go on with a line in the logits. A file's own open group keeps its life expectancy."""
    line = _logit_line(known)
    older = np.arange(len(known), OPEN_AGE + 21)
    curve = 1 / (1 + np.exp(-np.polyval(line, older)))[None]
    if open_rate:
        curve = at_life_expectancy(curve, older, sex, np.array([1 / open_rate]))
    cut = OPEN_AGE - len(known)
    return np.concatenate([known, curve[0, :cut], 1 / e0_of(curve[:, cut:], older[cut:], sex)])
