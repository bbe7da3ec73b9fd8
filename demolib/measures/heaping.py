"""How accurately ages were reported.

With the index (year, age), each index returns one value a year.
"""

import numpy as np
import pandas as pd

from demolib.core.ages import Array, Schedule
from demolib.core.arguments import checked, whole_number
from demolib.measures.groups import Counts, between, divide, read_counts, read_sexes


@checked
def whipple(counts: Counts, *, first_age: int = 23, last_age: int = 62) -> float | pd.Series:
    """Whipple's index of heaping on ages that end in 0 or 5: 100 is none, and 500 is total.

    W = 500 * (P[25] + P[30] + ... + P[60]) / P[23-62].

    Parameters
    ----------
    counts
        People by single age. Five-year groups hide the heaping, and are refused.
    first_age, last_age
        The ages to use, both included. Their number must be a multiple of 5.

    References
    ----------
    Heigl (1999), section 2.3.1.

    Examples
    --------
    >>> whipple(pd.Series([20, 10, 10, 10, 10] * 16))  # doctest: +ELLIPSIS
    166.66...
    """
    people = read_counts(counts)
    used = _read_single_ages(people, first_age, last_age, 5)
    round_ages = np.arange(first_age, last_age + 1) % 5 == 0
    index = divide(500 * used[:, round_ages].sum(axis=1), used.sum(axis=1), "people of these ages")
    return people.per_year(index, "whipple")


@checked
def whipple_rating(index: float) -> str:
    """Heigl's (1999) rule of thumb for a Whipple index, in words.

    Under 105 is very accurate, up to 125 fairly accurate, up to 175 rough, and beyond that too
    rough for work with single ages.

    Examples
    --------
    >>> whipple_rating(167)
    'rough'
    """
    if np.ndim(index) or not 5 < index <= 500:
        raise ValueError(
            "Give one Whipple index, on the scale from 100 to 500. If yours runs from 1 to 5, "
            "multiply it by 100."
        )
    if index < 105:
        return "very accurate"
    return "fairly accurate" if index <= 125 else "rough" if index <= 175 else "too rough"


@checked
def digit_shares(
    counts: Counts, *, first_age: int = 10, last_age: int = 89
) -> pd.Series | pd.DataFrame:
    """The percentage of ages that end in each digit, by Myers's blending. 10 is no preference.

    A plain count favours the digit with which the range begins, since there are fewer people at
    each higher age. Myers therefore counts ten times, starting one age later each time, and adds
    the counts up.

    Parameters
    ----------
    counts
        People by single age.
    first_age, last_age
        The ages to use, both included: two or more whole decades.

    Returns
    -------
    A Series by digit; for several years, a table with a row for each.

    Examples
    --------
    >>> print(digit_shares(pd.Series(range(200, 100, -1))).round(1).unique())
    [10.]
    """
    people = read_counts(counts)
    shares = _blended_shares(people, first_age, last_age)
    digits = pd.RangeIndex(10, name="digit")
    if people.years is None:
        return pd.Series(shares[0], digits, name="percent")
    return pd.DataFrame(shares, pd.Index(people.years, name="year"), digits)


@checked
def myers(counts: Counts, *, first_age: int = 10, last_age: int = 89) -> float | pd.Series:
    """Myers's index: half the sum of the distances of `digit_shares` from 10.

    It runs from 0 to 90, and is the least percentage of people who must have given an age with
    the wrong last digit. Some books do not halve the sum.

    Examples
    --------
    >>> myers(pd.Series([10, 0, 0, 0, 0] * 20))
    80.0
    """
    people = read_counts(counts)
    distances = np.abs(_blended_shares(people, first_age, last_age) - 10)
    return people.per_year(distances.sum(axis=1) / 2, "myers")


@checked
def age_sex_index(population: pd.DataFrame, *, last_age: int = 74) -> float | pd.Series:
    """The UN's index of how irregular five-year groups are. Real booms and wars raise it, too.

    Index = 3 * sex ratio score + age ratio score of men + that of women. The first score is the
    mean step in the sex ratio from one group to the next. An age ratio is 100 times a group over
    the mean of its two neighbours, and its score is the mean distance from 100.

    Parameters
    ----------
    population
        The columns female and male, by single age or in five-year groups.
    last_age
        Where the last five-year group ends. It must be a closed group.

    Examples
    --------
    >>> people = pd.DataFrame({"female": 100, "male": [100, 110, 100, 50]}, [0, 5, 10, 15])
    >>> round(age_sex_index(people, last_age=14), 6)
    40.0
    """
    if (whole_number(last_age, "last_age", least=14) + 1) % 5:
        raise ValueError(f"last_age must end a five-year group, as 74 does, not {last_age}.")
    sexes = read_sexes(population)
    groups = np.array([[between(s, x, x + 5) for x in range(0, last_age, 5)] for s in sexes])
    sex_ratios = divide(100 * groups[1], groups[0], "women in one of the groups")
    neighbours = (groups[:, :-2] + groups[:, 2:]) / 2
    age_ratios = divide(100 * groups[:, 1:-1], neighbours, "people in some of the groups")
    sex_score = np.abs(np.diff(sex_ratios, axis=0)).mean(axis=0)
    age_scores = np.abs(age_ratios - 100).mean(axis=1)
    return sexes[0].per_year(3 * sex_score + age_scores.sum(axis=0), "age_sex_index")


def _blended_shares(people: Schedule, first_age: int, last_age: int) -> Array:
    used = _read_single_ages(people, first_age, last_age, 10)
    decades = used.reshape(len(used), -1, 10)
    if decades.shape[1] < 2:
        raise ValueError("Blending needs at least twenty ages.")
    weights = np.arange(1, 11)
    blend = weights * decades[:, :-1].sum(axis=1) + (10 - weights) * decades[:, 1:].sum(axis=1)
    shares = divide(100 * blend, blend.sum(axis=1, keepdims=True), "people of these ages")
    return np.roll(shares, first_age % 10, axis=1)


def _read_single_ages(people: Schedule, first_age: int, last_age: int, multiple: int) -> Array:
    stop = whole_number(last_age, "last_age", least=0) + 1
    number = stop - whole_number(first_age, "first_age", least=0)
    if number <= 0 or number % multiple:
        raise ValueError(
            f"The ages {first_age} to {last_age} would count some last digits more often than "
            f"others. Their number must be a multiple of {multiple}."
        )
    ages = people.ages
    inside = (ages >= first_age) & (ages <= last_age)
    if (np.diff(ages)[inside[:-1]] > 1).any():
        raise ValueError("Heaping shows only in single ages, but these counts are in age groups.")
    if last_age >= ages[-1]:
        raise ValueError(
            f"The ages up to {last_age} run into the last row, {ages[-1]}, which is taken as the "
            "open group. Choose a lower last_age."
        )
    if inside.sum() < number:
        raise ValueError(f"There is no row for the single age {first_age}.")
    return people.values[:, inside]
