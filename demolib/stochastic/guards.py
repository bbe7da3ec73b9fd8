"""Limits that keep drawn rates plausible, and other parts that both forecast methods use."""

import numpy as np

from demolib.core.ages import Array
from demolib.core.arguments import is_number

TFR_LIMITS = (0.6, 9.0)  # no bundled country has been outside them


def death_logits(history: Array) -> Array:
    """The logits of 1 - exp(-m), which unlike those of m also exist for m above 1.

    A rate of zero has no logit, and counts as half the lowest at its age.
    """
    lowest = np.where(history > 0, history, 1).min(axis=0)
    return np.log(np.expm1(np.where(history > 0, history, lowest / 2)))


def death_rates(logits: Array, history: Array) -> Array:
    """From logits back to rates, between a ceiling and a floor.

    No rate rises above the highest on record for its age, so drawing one war three times over
    does not empty the country. None falls below 0.12 exp(0.15 (age - 100)), about a third of the
    lowest old-age rates of any country in 2020, which keeps life expectancy under about 100.
    """
    floor = np.minimum(_lowest_death_rates(history.shape[-1]), history[-1])
    return np.clip(np.log1p(np.exp(np.minimum(logits, 50))), floor, history.max(axis=0))


def log_tfr_limits(last: float) -> tuple[float, float]:
    """The logarithms of `TFR_LIMITS`, widened if the last TFR lies outside them."""
    return np.log(min(TFR_LIMITS[0], last)).item(), np.log(max(TFR_LIMITS[1], last)).item()


def migration_levels(per_head: Array, people: float) -> Array:
    """A gain as a number of people, and a loss as a share of the population.

    A country that has shrunk cannot go on losing as many, nor can a gain compound.
    """
    return np.where(per_head > 0, per_head * people, per_head)


def net_and_people(history: Array, population: Array) -> tuple[Array, Array]:
    """Net migrants and inhabitants by year. The second is never zero, so it can be divided by."""
    return history.sum(axis=(1, 2)), np.maximum(population.sum(axis=(1, 2)), 1e-300)


def usual_migration(per_head: Array) -> float:
    """The size of net migration per head and year, in or out, but from 2 to 10 per 1,000."""
    return float(np.clip(np.sqrt(np.mean(per_head**2)), 0.002, 0.01))


def check_setting(value: float, name: str, most: float) -> None:
    """Refuse a setting outside 0 to `most`."""
    if not (is_number(value) and 0 <= value <= most):
        raise ValueError(f"{name} must be a number from 0 to {most}, not {value!r}.")


def _lowest_death_rates(n_ages: int) -> Array:
    """The floor by age. An open group gets the rate that gives it the floor's life expectancy."""
    rates = 0.12 * np.exp(0.15 * np.minimum(np.arange(n_ages + 300) - 100, 0))
    older = rates[n_ages - 1 :]
    years_left = np.exp(older - np.cumsum(older)) @ (-np.expm1(-older) / older)
    return np.append(rates[: n_ages - 1], 1 / years_left)
