"""Target projections: the fertility or the migration with which a goal would be reached."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE
from demolib.core.arguments import checked
from demolib.core.numerics import bisect
from demolib.demography import Demography, carry_forward, population_in, sex_ratios
from demolib.demography.one_year import make_step
from demolib.measures import structure
from demolib.projection.assumptions import HIGHEST_TFR, migrant_shares
from demolib.projection.cohort_component import Scenario, read_scenario
from demolib.projection.timeline import one_number

HALVINGS = 45


class Target(NamedTuple):
    """What it takes to reach a goal, and the projection that does."""

    value: float
    """The TFR, or the net migrants a year."""
    projection: Demography


@checked
def target_projection(
    demography: Demography | pd.DataFrame,
    until: int,
    *,
    vary: str,
    total: float | None = None,
    old_age_ratio: float | None = None,
    start: int | None = None,
    mortality: pd.DataFrame | None = None,
    fertility: pd.DataFrame | pd.Series | None = None,
    migration: pd.DataFrame | float | None = None,
) -> Target:
    """Find the TFR or the net migration that reaches a goal on 1 January of `until`.

    The value is the same in every year from `start` on. It is found as by Excel's Goal Seek: try
    one, project, and halve the range in which the answer must lie. The other arguments are those
    of `project`.

    Parameters
    ----------
    vary
        "fertility" searches TFRs from 0 to 15, and keeps the age pattern of the birth rates.
        "migration" searches from the most who can leave up to the whole starting population a
        year. `migration` must then be the migrants' age profile, as counts or shares.
    total, old_age_ratio
        The goal; give one. The ratio is people aged 65 and over per 100 aged 20 to 64.

    Returns
    -------
    `.value` is the TFR or the net migrants a year, and `.projection` the resulting `Demography`.

    References
    ----------
    Heigl (1999), section 5.1. Schwarz, in the BiB volume on demographic projections.

    Examples
    --------
    >>> import demolib as dl
    >>> germany = dl.country("Germany")
    >>> found = target_projection(germany, 2070, vary="fertility", total=80e6, migration=0)
    >>> round(found.projection.balance.loc[2070, "population"])
    80000000
    """
    if vary not in ("fertility", "migration"):
        raise ValueError(f"vary must be 'fertility' or 'migration', not {vary!r}.")
    if (total is None) == (old_age_ratio is None):
        raise ValueError("Give exactly one goal: total= or old_age_ratio=.")
    goal = one_number(old_age_ratio if total is None else total, "The goal")
    if vary == "migration":
        if not isinstance(migration, pd.DataFrame):
            raise ValueError(
                "To vary migration, give the migrants' ages as migration=, such as "
                "dl.example('illustrative_immigrants')."
            )
        migrant_shares(migration, "The migrants' age profile")
    given = read_scenario(demography, until, start, mortality, fertility, migration)
    first, sex_ratio = (
        population_in(given.base, given.years[0]),
        sex_ratios(given.base, given.years),
    )

    def outcome(value: float) -> float:
        trial = _with_value(given, vary, value)
        steps = make_step(trial.mortality, trial.fertility[:, FEMALE], sex_ratio)
        people = carry_forward(first[None], steps, trial.migration, trial.years)[-1].sum(axis=0)
        return people.sum() if total is not None else structure.old_age_ratio(pd.Series(people))

    def possible(value: float) -> bool:
        try:
            outcome(value)
        except ValueError:
            return False
        return True

    # With too few births or too many emigrants a cohort runs out. Search above such values.
    low, high = (0.0, float(HIGHEST_TFR)) if vary == "fertility" else (-first.sum(), first.sum())
    at_high = outcome(high)
    if not possible(low):
        _, low = bisect(possible, low, high, HALVINGS)
    at_low = outcome(low)
    if at_low == at_high or not min(at_low, at_high) <= goal <= max(at_low, at_high):
        what = "a total" if total is not None else "an old-age ratio"
        tried = f"a TFR from {low:.2f} to {high:.0f}"
        if vary == "migration":
            tried = f"net migration from {low:,.0f} to {high:,.0f} a year"
        result = f"from {at_low:,.1f} to {at_high:,.1f}"
        if at_low == at_high:
            result = f"of {at_low:,.1f} in every case: the time is too short for an effect"
        raise ValueError(
            f"The goal of {goal:,.10g} cannot be reached by varying {vary}. In {until}, {tried} "
            f"gives {what} {result}."
        )
    rising = at_high > at_low
    _, value = bisect(lambda value: (outcome(value) >= goal) == rising, low, high, HALVINGS)
    return Target(float(value), _with_value(given, vary, value).run())


def _with_value(scenario: Scenario, vary: str, value: float) -> Scenario:
    """The scenario with this TFR, or this many net migrants, in every year."""
    if vary == "migration":
        moves = scenario.migration
        return scenario._replace(migration=value * moves / moves.sum(axis=(1, 2), keepdims=True))
    women = scenario.fertility[:, :1]
    tfr = women.sum(axis=-1, keepdims=True)
    if not np.all(tfr):
        raise ValueError("fertility is zero at every age, so it has no age pattern to keep.")
    return scenario._replace(fertility=value * women / tfr)
