"""A population's structure by sex and age.

`counts` is people by age group: a Series, or a table with the columns female and male. The groups
may have any width, as long as one begins at each age limit. With the index (year, age), every
measure returns one value a year.
"""

import numpy as np
import pandas as pd

from demolib.core.ages import check_real_ages
from demolib.core.arguments import checked
from demolib.measures.groups import Counts, between, divide, read_counts, read_sexes


@checked
def sex_ratio(population: pd.DataFrame) -> float | pd.Series:
    """Men per 100 women.

    Some books turn this round and count women per 1,000 men.

    References
    ----------
    Heigl (1999), section 2.2.

    Examples
    --------
    >>> sex_ratio(pd.DataFrame({"female": [100, 100], "male": [105, 85]}, index=[0, 50]))
    95.0
    """
    women, men = read_sexes(population)
    ratio = divide(men.values.sum(axis=1), women.values.sum(axis=1), "women")
    return women.per_year(100 * ratio, "sex_ratio")


@checked
def masculinity(population: pd.DataFrame) -> float | pd.Series:
    """The share of men in the population, between 0 and 1.

    Examples
    --------
    >>> masculinity(pd.DataFrame({"female": [30, 30], "male": [25, 15]}, index=[0, 50]))
    0.4
    """
    women, men = read_sexes(population)
    everyone = (women.values + men.values).sum(axis=1)
    return men.per_year(divide(men.values.sum(axis=1), everyone, "people"), "masculinity")


@checked
def age_share(counts: Counts, start: int, stop: int | None = None) -> float | pd.Series:
    """The percentage aged `start` and over, but under `stop` if that is given.

    `age_share(counts, 60)` is the share of the elderly, and `age_share(counts, 20, 60)` that of
    the potential labour force.

    Examples
    --------
    >>> age_share(pd.Series({0: 20, 20: 55, 60: 25}), 20, 60)
    55.0
    """
    people = read_counts(counts)
    share = divide(100 * between(people, start, stop), between(people, 0), "people")
    return people.per_year(share, "age_share")


@checked
def youth_ratio(counts: Counts, *, limits: tuple[int, int] = (20, 65)) -> float | pd.Series:
    """The young per 100 people of working age.

    Working age begins at the first of `limits` and ends at the second: by default it is 20 to 64.

    Examples
    --------
    >>> youth_ratio(pd.Series({0: 20, 20: 50, 65: 30}))
    40.0
    """
    people = read_counts(counts)
    ratio = divide(100 * between(people, 0, limits[0]), between(people, *limits), "working ages")
    return people.per_year(ratio, "youth_ratio")


@checked
def old_age_ratio(counts: Counts, *, limits: tuple[int, int] = (20, 65)) -> float | pd.Series:
    """The old per 100 people of working age, with `limits` as in `youth_ratio`.

    Examples
    --------
    >>> old_age_ratio(pd.Series({0: 20, 20: 50, 65: 30}))
    60.0
    """
    people = read_counts(counts)
    ratio = divide(100 * between(people, limits[1]), between(people, *limits), "working ages")
    return people.per_year(ratio, "old_age_ratio")


@checked
def dependency_ratio(counts: Counts, *, limits: tuple[int, int] = (20, 65)) -> float | pd.Series:
    """The young and the old per 100 people of working age: `youth_ratio` + `old_age_ratio`.

    Heigl (1999, section 2.3.3) and the UN use `limits=(15, 65)`.

    Examples
    --------
    >>> dependency_ratio(pd.Series({0: 20, 20: 50, 65: 30}))
    100.0
    """
    total = youth_ratio(counts, limits=limits) + old_age_ratio(counts, limits=limits)
    return total.rename("dependency_ratio") if isinstance(total, pd.Series) else total


@checked
def billeter_index(counts: Counts) -> float | pd.Series:
    """Children minus grandparents, relative to the parent generation.

    J = (P[0-14] - P[50+]) / P[15-49]. The lower J is, the older the population.

    References
    ----------
    Heigl (1999), section 2.3.3.

    Examples
    --------
    >>> billeter_index(pd.Series({0: 20, 15: 50, 50: 30}))
    -0.2
    """
    people = read_counts(counts)
    surplus = between(people, 0, 15) - between(people, 50)
    index = divide(surplus, between(people, 15, 50), "people aged 15 to 49")
    return people.per_year(index, "billeter_index")


@checked
def mean_age(counts: Counts, *, open_mean: float | None = None) -> float | pd.Series:
    """The mean age in years, with everyone at the middle of her age group.

    Parameters
    ----------
    open_mean
        The mean age of the open group. By default that group is taken to be as wide as the one
        before it, which matters little if few people are in it.

    Examples
    --------
    >>> mean_age(pd.Series({0: 50, 20: 30, 60: 20}), open_mean=70)
    31.0
    """
    people = read_counts(counts)
    check_real_ages(people)
    if len(people.ages) < 2:
        raise ValueError("A mean age needs at least two age groups.")
    middles = people.ages + np.diff(people.edges) / 2
    if open_mean is not None:
        if not open_mean >= people.ages[-1]:
            raise ValueError(f"open_mean is an age, so it must be at least {people.ages[-1]}.")
        middles[-1] = open_mean
    mean = divide(people.values @ middles, people.values.sum(axis=1), "people")
    return people.per_year(mean, "mean_age")


@checked
def median_age(counts: Counts) -> float | pd.Series:
    """The age that half of the people are under, in years.

    Median = x + n * (P / 2 - people under x) / P(x), where x to x + n is the group that holds
    the middle person. People are taken to be spread evenly within it.

    References
    ----------
    Heigl (1999), section 2.3.3.

    Examples
    --------
    >>> median_age(pd.Series({0: 30, 20: 40, 60: 30}))
    40.0
    """
    people = read_counts(counts)
    check_real_ages(people)
    up_to_end = np.cumsum(people.values, axis=1)
    half = up_to_end[:, -1] / 2
    rows, group = np.arange(len(half)), (up_to_end >= half[:, None]).argmax(axis=1)
    if (group == len(people.ages) - 1).any() and not people.stated_end:
        raise ValueError(
            f"More than half are in the open group, {people.ages[-1]}+, so the median lies "
            "somewhere inside it. Narrower groups are needed."
        )
    inside = people.values[rows, group]
    share = divide(half - up_to_end[rows, group] + inside, inside, "people")
    n = np.diff(people.ages, append=people.stated_end or 0)
    return people.per_year(people.ages[group] + n[group] * share, "median_age")
