"""Death rates moved up or down until they have a given life expectancy. Arrays are [year, age]."""

import numpy as np

from demolib.core.ages import Array, Integers, widths
from demolib.core.numerics import bisect
from demolib.measures.death_probabilities import years_lived_by_the_dying
from demolib.measures.life_table import life_table_columns

LOWEST_FACTOR, HIGHEST_FACTOR = 0.05, 20.0
HALVINGS = 36  # leaves an error of about a billionth of a year


def e0_of(rates: Array, ages: Integers, sex: str) -> Array:
    """Life expectancy at the first age, for each row."""
    ax = years_lived_by_the_dying(rates, ages, sex)
    return life_table_columns(rates, ax, widths(ages), 1)["ex"][:, 0]


def at_life_expectancy(rates: Array, ages: Integers, sex: str, e0: Array) -> Array:
    """Multiply each row by the one factor that gives it its `e0`, found by halving a range."""
    low, high = (np.full((len(rates), 1), factor) for factor in (LOWEST_FACTOR, HIGHEST_FACTOR))
    longest, shortest = e0_of(rates * low, ages, sex), e0_of(rates * high, ages, sex)
    if (beyond := (e0 > longest) | (e0 < shortest)).any():
        raise ValueError(
            f"A {sex} life expectancy of {e0[beyond][-1]:.1f} is out of reach. With a twentieth "
            f"to twenty times these death rates it is {longest[beyond][-1]:.1f} to "
            f"{shortest[beyond][-1]:.1f} years."
        )

    def too_high(log_factor: Array) -> np.ndarray:
        return e0_of(rates * np.exp(log_factor), ages, sex)[:, None] <= np.reshape(e0, (-1, 1))

    return rates * np.exp(sum(bisect(too_high, np.log(low), np.log(high), HALVINGS)) / 2)
