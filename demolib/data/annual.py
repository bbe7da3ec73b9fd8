"""A bundled country, moved to the UN's yearly figures. The age patterns stay the bundle's."""

import numpy as np
import pandas as pd

from demolib.core.ages import FEMALE, SEXES, Array
from demolib.core.by_sex import to_table
from demolib.data.interpolation import movers
from demolib.demography import Demography, as_arrays
from demolib.demography.one_year import Step, advance, make_step, residual_migration
from demolib.projection.levels import at_life_expectancy

BACK_IN_LINE = 2030  # the bundle's next decade year; by then its projected rates hold again
MOST_LEAVING = 0.9  # of any age and sex, in one year


def with_annual_figures(country: Demography, figures: pd.DataFrame) -> Demography:
    """Give each year of `figures` its life expectancies, TFR, net migration and sex ratio."""
    own, years, known = as_arrays(country), country.years, len(figures)
    ages = np.array(country.ages)
    scaled = [
        at_life_expectancy(own.mortality[:known, s], ages, sex, figures[f"e0_{sex}"].to_numpy())
        for s, sex in enumerate(SEXES)
    ]
    factors = np.stack(scaled, axis=1) / own.mortality[:known]
    mortality = own.mortality * _fading(factors, years)
    women = own.fertility[:, FEMALE]
    women = women * _fading(
        figures[["tfr"]].to_numpy() / women[:known].sum(1, keepdims=True), years
    )
    ratios = country.sex_ratios_at_birth
    ratios = ratios * _fading(
        (figures["sex_ratio_at_birth"] / ratios.iloc[:known]).to_numpy(), years
    )

    steps, people, moves = make_step(mortality, women, ratios.to_numpy()), [own.population[0]], []
    for t in range(len(years)):
        if t < known:
            total = figures["net_migration"].iloc[t]
            moves.append(_migrants(people[t], steps.at(t), own.population[t + 1], total))
        else:  # the bundle's migrants per head
            moves.append(own.migration[t] * people[t].sum() / own.population[t].sum())
        stay = advance(people[t], steps.at(t), np.zeros_like(people[t]))
        moves[t] = np.maximum(moves[t], -MOST_LEAVING * stay)
        people.append(advance(people[t], steps.at(t), moves[t]))
    return Demography(
        to_table(mortality, years),
        to_table(women[:, None], years),
        to_table(np.array(people[:-1]), years),
        to_table(np.array(moves), years),
        ratios,
        fathers=country.fathers,
        last_observed=years[known - 1],
        name=country.name,
    )


def _fading(factors: Array, years: range) -> Array:
    """Factors for all years: those given for the first, and then ones that return to 1."""
    later = np.array(years[len(factors) :])
    left = np.interp(later, (later[0] - 1, BACK_IN_LINE), (1, 0))
    return np.concatenate([factors, [factors[-1] ** share for share in left]])


def _migrants(people: Array, step: Step, aim: Array, total: float) -> Array:
    """Net migrants who add up to `total`, and keep the age structure near that of `aim`."""
    stay = advance(people, step, np.zeros_like(people))
    moves = residual_migration(people, step, aim * max(stay.sum() + total, 0) / aim.sum())
    moves = np.maximum(moves, -MOST_LEAVING * stay)
    room = movers(moves + MOST_LEAVING * stay)
    return moves + (total - moves.sum()) * room
