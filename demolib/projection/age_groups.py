"""Tables in age groups, made ready for the projection at single ages."""

import numpy as np

from demolib.core.ages import SEXES, Array, Integers, Schedule
from demolib.core.arguments import warn
from demolib.measures.death_probabilities import yearly_survival
from demolib.measures.graduation import graduate_counts, graduate_death_rates, repeat_by_age
from demolib.projection.levels import at_life_expectancy, e0_of


def graduate_life_table_rates(rates: Array, ages: Integers) -> Array:
    """Graduate death rates. Age 0 and the open group stay as they are."""
    middle = graduate_death_rates(rates[..., 1:-1], tuple(ages[1:].tolist()))
    return np.concatenate([rates[..., :1], middle, rates[..., -1:]], axis=-1)


def split_rates(columns: list[Schedule], part: str, open_age: int) -> list[Schedule]:
    """The columns of a mortality, fertility or migration table at single ages."""
    if part == "mortality":
        return [split_mortality(c, sex, open_age) for c, sex in zip(columns, SEXES, strict=True)]
    if part == "fertility":
        return [_split_fertility(column) for column in columns]
    return [_split_migration(column, open_age) for column in columns]


def split_population(columns: list[Schedule], mortality: Array) -> Array:
    """People [sex, age] at the single ages of `mortality`. Each group keeps its total.

    An open group that begins earlier than that of `mortality` is shared out like the survivors
    of the life table.
    """
    years, ages, *_ = columns[0]
    if years is not None or ages[0] != 0 or len(ages) < 3:
        raise ValueError(
            "The population must be a table by age for one date, with three or more age groups "
            "from 0 up. If it has years, pick one: population.loc[2020]."
        )
    if (end := columns[0].stated_end) and end < 100:
        warn(
            f"The population ends at age {end - 1}. Its last group is taken as open, {ages[-1]}+, "
            "and is spread over all older ages. If it leaves older people out, add them."
        )
    counts = np.vstack([column.values for column in columns])
    closed = graduate_counts(counts[:, :-1], tuple(ages.tolist()))
    last = mortality.shape[-1] - 1
    if ages[-1] >= last:
        people = np.hstack([closed, counts[:, -1:]])
        return np.add.reduceat(people, np.arange(last + 1), axis=1)
    p = yearly_survival(mortality)[:, ages[-1] :]
    alive = np.hstack([np.ones((2, 1)), np.cumprod(p[:, :-1], axis=1)])
    years_lived = alive * (1 + p) / 2
    years_lived[:, -1] /= np.maximum(1 - p[:, -1], 0.1)  # the floor is for rates near zero
    return np.hstack([closed, counts[:, -1:] * years_lived / years_lived.sum(1, keepdims=True)])


def split_mortality(groups: Schedule, sex: str, open_age: int) -> Schedule:
    """Death rates at single ages: a smooth curve, scaled to the groups' life expectancy."""
    ages, rates = groups.ages, groups.values
    if ages[0] != 0 or ages[-1] != open_age or len(ages) < 4:
        raise ValueError(
            f"mortality has {len(ages)} age groups from {ages[0]} to {ages[-1]}+, but it needs "
            f"four or more from 0 to {open_age}+. dl.extend_mortality adds the oldest ages."
        )
    # A zero has no logarithm. The lowest rate stands in for it while the curve is fitted.
    guide = np.maximum(rates, np.where(rates > 0, rates, 1).min(axis=1, keepdims=True))
    if ages[1] == 1:
        single = graduate_life_table_rates(guide, ages)
    else:
        closed = graduate_death_rates(guide[:, :-1], tuple(ages.tolist()))
        single = np.hstack([closed, guide[:, -1:]])
    single *= repeat_by_age(rates / guide, (*ages.tolist(), open_age + 1))
    single_ages = np.arange(open_age + 1)
    mortal = rates[:, -1] > 0  # otherwise there is no life expectancy to keep
    e0 = e0_of(rates[mortal], ages, sex)
    single[mortal] = at_life_expectancy(single[mortal], single_ages, sex, e0)
    return Schedule(groups.years, single_ages, single, {})


def _split_fertility(groups: Schedule) -> Schedule:
    """Birth rates at single ages: a smooth curve on which each group keeps its share of the TFR."""
    edges = groups.edges
    if len(edges) > 2:
        single = graduate_counts(groups.values * np.diff(edges), edges)
    else:
        single = repeat_by_age(groups.values, edges)
    return Schedule(groups.years, np.arange(edges[0], edges[-1]), single, {})


def _split_migration(groups: Schedule, open_age: int) -> Schedule:
    """Net migrants at single ages, spread evenly over each group, since they can be negative."""
    edges = groups.edges
    single = repeat_by_age(groups.values / np.diff(edges), edges)
    ages = np.unique(np.minimum(np.arange(edges[0], edges[-1]), open_age))
    return Schedule(groups.years, ages, np.add.reduceat(single, ages - ages[0], axis=1), {})
