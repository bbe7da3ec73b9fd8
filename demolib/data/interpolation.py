"""From the UN's age groups and decades to single ages and single years."""

import numpy as np

from demolib.core.ages import Array, Integers
from demolib.demography.one_year import Step, advance, residual_migration
from demolib.measures.graduation import graduate_counts, group_sums, repeat_by_age, smooth_curve
from demolib.projection.age_groups import graduate_life_table_rates

N_AGES = 101
DECADE = 10
ROUNDS = 4
MOBILITY = ((0, 14, 20, 35, 65), (0.6, 0.6, 1, 1, 0.2))  # ages, and how likely a move is at each
# Of a yearly total: 21 age groups rounded to thousands, and a share by which revisions differ
ROUNDING_ERROR, REVISION_ERROR = 1300, 0.0002
USUAL_FLOW = 0.003  # the share of a population by which a year's migration departs from the usual
ALMOST_NOBODY = 0.1  # stands in for an empty age group, so that its cohorts can be followed


def mortality(rates: Array, ages: Integers) -> Array:
    """Death rates by single age and year: graduated, with straight lines in their logarithms."""
    logs = np.log(graduate_life_table_rates(rates, ages))
    share = np.arange(DECADE)[:, None, None] / DECADE
    between = logs[:-1, None] + share * np.diff(logs, axis=0)[:, None]
    return np.exp(np.concatenate([*between, logs[-1:]]))


def fertility(rates: Array, ages: Integers) -> Array:
    """Graduate five-year rates, keeping each group's share of the TFR."""
    edges = (*ages.tolist(), int(ages[-1]) + 5)
    single = np.zeros((len(rates), N_AGES))
    single[:, edges[0] : edges[-1]] = graduate_counts(5 * rates, edges)
    return single


def population_and_migration(
    mid_year: Array, years: Integers, ages: Integers, totals: Array, steps: Step
) -> tuple[Array, Array]:
    """Populations on 1 January of every year, and the net migration that links them.

    In each of the `years`, the mean of that 1 January and the next has the UN's `mid_year` total
    in every age group. In between, the yearly `totals` tell when people came and went. Nothing up
    to a decade year depends on the decade after it.
    """
    edges = (*ages.tolist(), N_AGES)
    mid_year = np.maximum(mid_year, ALMOST_NOBODY)
    people = _first_year(mid_year[0], edges, steps.at(0))
    for target, length in zip(mid_year[1:], np.diff(years), strict=True):
        first = len(people) - 1
        # Births come from another UN revision than the population. Starting with the mismatch of
        # the year before avoids a step between neighbouring cohorts.
        expected = advance(people[-2], steps.at(first - 1), np.zeros_like(people[-2]))
        matched = steps._replace(newborn=steps.newborn * people[-1][:, 0] / expected[:, 0])
        between = [matched.at(t) for t in range(first, first + length)]
        people += _along_cohorts(people.pop(), between, target, edges)
    population = np.array(people)
    _follow_totals(population, totals)
    return population[:-1], residual_migration(population[:-1], steps, population[1:])


def movers(population: Array) -> Array:
    """An assumed spread of migrants by [sex, age], summing to 1: all ages, but mostly the young."""
    weights = population * np.interp(np.arange(N_AGES), *MOBILITY)
    return weights / weights.sum()


def _follow_totals(population: Array, totals: Array) -> None:
    """Add and take away migrants, so that the population follows the yearly mid-year totals.

    A mid-year total is the mean of two 1 Januaries. So these are solved for, a decade at a time,
    by least squares that trust a total no further than its rounding to thousands allows.
    """
    smooth = population.sum(axis=(1, 2))[: len(totals) + 1]
    gaps = totals - (smooth[:-1] + smooth[1:]) / 2
    extra = np.zeros(len(smooth))  # people on each 1 January, beyond the steady course
    mean, change = (
        (np.eye(DECADE) + np.eye(DECADE, k=-1)) / 2,
        np.eye(DECADE) - np.eye(DECADE, k=-1),
    )
    # Migration is expected to be small, and twice as surely to be like that of the year before.
    steady = np.vstack([np.eye(DECADE), 2 * np.diff(np.eye(DECADE), axis=0)])
    for first in range(1, len(totals), DECADE):
        gap, before = gaps[first : first + DECADE], np.eye(DECADE)[0] * extra[first]
        error = np.hypot(ROUNDING_ERROR, REVISION_ERROR * smooth[first])
        trust = np.where(np.arange(DECADE) % 5 == 4, 1000, 1) / error  # fifth years are exact
        flow = max(USUAL_FLOW * smooth[first], gap.std())
        extra[first + 1 : first + DECADE + 1] = np.linalg.lstsq(
            np.vstack([mean * trust[:, None], steady @ change / flow]),
            np.append((gap - before / 2) * trust, steady @ before / flow),
        )[0]
        extra[[first + 5, first + 10]] = -extra[[first + 4, first + 9]]
    # The two 1 Januaries around a fifth year share one spread, so that their mean stays as it is.
    spreads = [movers(population[t - (t % 5 == 1)]) for t in range(len(extra))]
    population[: len(extra)] += extra[:, None, None] * spreads


def _first_year(target: Array, edges: tuple[int, ...], step: Step) -> list[Array]:
    """The population on 1 January of the first two years, whose mean has the `target` totals."""
    start = graduate_counts(target, edges)
    for _ in range(ROUNDS):
        pair = [start, advance(start, step, np.zeros_like(start))]
        pair[1][:, 0] = start[:, 0]
        start = start * np.exp(smooth_curve(_limited_log(_shortfall(pair, target, edges)), edges))
    return _match_totals(pair, target, edges)


def _along_cohorts(
    start: Array, steps: list[Step], target: Array, edges: tuple[int, ...]
) -> list[Array]:
    """Project some years, while each cohort gains or loses migrants at a steady rate of its own."""
    ages, nobody = np.arange(N_AGES), np.zeros_like(start)
    years_present = np.minimum(ages + 1, len(steps))
    gain = np.zeros_like(start)  # log of the factor over all these years, by age at its end
    for _ in range(ROUNDS):
        people = [start]
        yearly = np.exp(gain / years_present)
        for t, step in enumerate(steps):
            age_at_end = np.minimum(ages + len(steps) - 1 - t, N_AGES - 1)
            people.append(advance(people[-1], step, nobody) * yearly[:, age_at_end])
        gain += smooth_curve(_limited_log(_shortfall(people[-2:], target, edges)), edges)
    return people[:-2] + _match_totals(people[-2:], target, edges)


def _shortfall(pair: list[Array], target: Array, edges: tuple[int, ...]) -> Array:
    """By what factor each age group misses its mid-year total."""
    return target / group_sums((pair[0] + pair[1]) / 2, edges)


def _limited_log(shortfall: Array) -> Array:
    """The logarithm, limited so that a nearly empty group of the very old cannot bend the rest."""
    return np.clip(np.log(shortfall), -1, 1)


def _match_totals(pair: list[Array], target: Array, edges: tuple[int, ...]) -> list[Array]:
    """Scale two successive populations so that their mean has exactly the `target` totals."""
    factor = repeat_by_age(_shortfall(pair, target, edges), edges)
    return [population * factor for population in pair]
