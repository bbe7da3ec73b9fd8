"""Age, period and cohort: any two of them fix the third, to within a year."""

import numpy as np
import pandas as pd

from demolib.core.ages import Integers, Schedule, read_schedule
from demolib.core.arguments import checked, whole_numbers
from demolib.measures.death_probabilities import q_from_m
from demolib.measures.groups import Counts, same_rows

METHODS = ("becker_zeuner", "rahts", "farr")


@checked
def birth_year_to_age(counts: Counts, date: str) -> pd.Series | pd.DataFrame:
    """Turn a census by year of birth into one by age, with birthdays spread evenly over the year.

    If a share s of the census year has passed, then s of each earlier cohort has had its
    birthday. Age x is s of cohort (year - x) and 1 - s of the cohort before it. Everyone born in
    the census year is aged 0.

    Parameters
    ----------
    counts
        A Series or a table whose index is the year of birth, without gaps, up to the census year.
    date
        The day of the census, written as "1994-04-01". Each month counts as a twelfth.

    Returns
    -------
    Only the ages that are complete: the oldest cohort's members who have had their birthday
    share their age with a cohort that is not given, and are left out.

    References
    ----------
    Heigl (1999), section 2.3.4.

    Examples
    --------
    >>> birth_year_to_age(pd.Series({2020: 30, 2019: 100, 2018: 80}), "2020-04-01").to_dict()
    {0: 105.0, 1: 85.0}
    """
    if isinstance(counts, pd.DataFrame):
        return counts.apply(birth_year_to_age, date=date)
    try:
        day = pd.to_datetime(str(date)[:10], format="%Y-%m-%d")
        passed = (day.month - 1 + (day.day - 1) / day.days_in_month) / 12
    except (ValueError, AttributeError):
        raise ValueError(
            f"Write the date as year-month-day, like '1994-04-01', not {date!r}."
        ) from None
    if not isinstance(counts, pd.Series):
        raise ValueError("counts must be a pandas Series with the years of birth as its index.")
    ages = day.year - whole_numbers(counts.index, "The years of birth")
    if len(ages) < 2 or sorted(ages) != list(range(len(ages))):
        raise ValueError(
            f"counts needs one row for each year of birth, from {day.year} back, without gaps."
        )
    cohorts = read_schedule(counts.set_axis(ages), "counts").values[0]
    had_birthday = passed * cohorts[:-1]
    had_birthday[0] = cohorts[0]
    people = had_birthday + (1 - passed) * cohorts[1:]
    return pd.Series(people, pd.RangeIndex(len(people), name="age"), name=counts.name)


@checked
def estimate_qx(deaths: pd.DataFrame, population: pd.Series, *, method: str) -> pd.Series:
    """Probabilities of dying from deaths in Lexis triangles, in a population without migration.

    With P(t) the people aged x on 1 January of t, and L and U the deaths in the lower and the
    upper triangle:

    - becker_zeuner follows one cohort through two years: q = (L(t) + U(t+1)) / (P(t+1) + L(t)).
    - rahts chains the two triangles of one year:
      1 - q = P(t+1) / (P(t+1) + L(t)) * (1 - U(t) / P(t)).
    - farr goes through the rate: m = (L(t) + U(t)) / ((P(t) + P(t+1)) / 2), q = m / (1 + m / 2).

    Parameters
    ----------
    deaths
        By (year, age), with the columns `lower` (died after that year's birthday) and `upper`
        (before it). Single ages only; leave out an open group.
    population
        People on 1 January by (year, age), for the years of `deaths` and the one after.

    Returns
    -------
    q by (year, age). Becker and Zeuner's carries the year in which the cohort reaches the age,
    and lacks the last year.

    Examples
    --------
    >>> deaths = pd.DataFrame({"lower": [10, 12], "upper": [9, 8]}, [[2000, 2001], [80, 80]])
    >>> alive = pd.Series([95, 90, 99], [[2000, 2001, 2002], [80, 80, 80]])
    >>> estimate_qx(deaths, alive, method="becker_zeuner").to_dict()
    {(2000, 80): 0.18}
    """
    if method not in METHODS:
        raise ValueError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if not isinstance(deaths, pd.DataFrame) or not {"lower", "upper"} <= set(deaths):
        raise ValueError("deaths must be a table with the columns 'lower' and 'upper'.")
    lower, upper = (read_schedule(deaths[part], f"{part} deaths") for part in ("lower", "upper"))
    years = _required_years(lower, "deaths")
    if (np.diff(lower.ages) != 1).any() or (np.diff(years) != 1).any():
        raise ValueError("Lexis triangles need single ages and single years, without gaps.")
    people = read_schedule(population, "population")
    needed = np.append(years, years[-1] + 1)
    known = _required_years(people, "population")
    if missing := sorted(set(needed.tolist()) - set(known.tolist())):
        raise ValueError(f"population is needed on 1 January of {missing[0]}, too.")
    same_rows(deaths=lower, population=people._replace(years=None))
    P = people.values[np.searchsorted(known, needed)]
    L, U, start, end = lower.values, upper.values, P[:-1], P[1:]
    if (impossible := (start == 0) | (end == 0) | (start < U)).any():
        raise ValueError(
            f"There are too few people for these deaths {lower.first(impossible)}. Leave out the "
            "highest ages, and check that both are in the same unit."
        )
    if method == "becker_zeuner":
        if len(years) < 2:
            raise ValueError("Following a cohort through one age takes the deaths of two years.")
        qx, lower = (L[:-1] + U[1:]) / (end + L)[:-1], lower._replace(years=years[:-1])
    elif method == "rahts":
        qx = 1 - end / (end + L) * (1 - U / start)
    else:
        qx = q_from_m((L + U) / ((start + end) / 2), 1, 0.5)
    if (above := qx > 1).any():
        raise ValueError(f"This method gives q above 1 {lower.first(above)}. Leave out that age.")
    return pd.Series(qx.ravel(), lower.index, name="qx")


@checked
def to_cohorts(rates: pd.Series, *, diagonal: bool = False) -> pd.Series:
    """Rearrange rates by (year, age) into rates by (cohort, age), the cohort being a year of birth.

    With single ages and years, people born in c are aged x during the years c + x and c + x + 1,
    and get the mean of those two rates. Age groups need years that are as far apart as the groups
    are wide, and are read along the diagonal. A rate then goes to those who have its ages on
    1 January, named by their first year of birth: 15-19 in 1940 is the cohort 1920, for 1920-24.

    Parameters
    ----------
    diagonal
        Read single ages along the diagonal, too.

    Returns
    -------
    Each cohort at the ages that the years cover, so the first and last cohorts are incomplete.

    Examples
    --------
    >>> rates = pd.Series([0.1, 0.3, 0.2, 0.5], [[2000, 2000, 2001, 2001], [20, 21, 20, 21]])
    >>> to_cohorts(rates).round(2).to_dict()
    {(1979, 21): 0.4, (1980, 20): 0.15}
    """
    schedule = read_schedule(rates, "rates")
    width, years = lexis_step(schedule), _required_years(schedule, "rates")
    if width == 1 and not diagonal:
        values = (schedule.values[:-1] + schedule.values[1:]) / 2
        cohorts = years[:-1, None] - schedule.ages
    else:
        values, cohorts = schedule.values, years[:, None] - schedule.ages - width
    ages = np.broadcast_to(schedule.ages, cohorts.shape)
    index = pd.MultiIndex.from_arrays([cohorts.ravel(), ages.ravel()], names=["cohort", "age"])
    return pd.Series(values.ravel(), index, name=getattr(rates, "name", None)).sort_index()


def lexis_step(rates: Schedule) -> int:
    """The width of the age groups, which must also be the distance between the years."""
    age_steps, year_steps = np.diff(rates.ages), np.diff(_required_years(rates, "rates"))
    if not age_steps.size or not year_steps.size or len({*age_steps, *year_steps}) > 1:
        raise ValueError(
            "To follow cohorts, the years must be as far apart as the age groups are wide, with "
            f"two or more of each. Here the ages rise by {np.unique(age_steps).tolist()} and the "
            f"years by {np.unique(year_steps).tolist()}."
        )
    width = int(age_steps[0])
    if (last := rates.edges[-1] - rates.edges[-2]) != width:
        raise ValueError(
            f"To follow cohorts, all age groups must be equally wide. The last has {last} years, "
            f"and the others {width}. Split it, or leave it out."
        )
    return width


def _required_years(schedule: Schedule, name: str) -> Integers:
    if schedule.years is None:
        raise ValueError(f"{name} needs the index (year, age).")
    return schedule.years
