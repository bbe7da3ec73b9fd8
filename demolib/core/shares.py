"""Shares of a population by age group and sex, checked and spread over its single ages."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array, Integers, Schedule, read_schedule

ROUNDING = 0.011  # how far printed shares may miss a total of 1


class Shares(NamedTuple):
    """Shares as [..., year, sex, age]. Without years, that axis has one entry."""

    years: Integers | None
    values: Array

    def at(self, years: Integers) -> Array:
        """Straight lines between the given years; constant before the first and after the last."""
        given = [0] if self.years is None else self.years
        weights = np.array([np.interp(years, given, one) for one in np.eye(len(given))])
        return np.einsum("gy,...gsa->...ysa", weights, self.values)


def read_share_columns(rates: Any, name: str) -> list[Schedule]:
    """The shares of women and of men. One column of numbers stands for both."""
    by_sex = isinstance(rates, pd.DataFrame) and all(sex in rates for sex in SEXES)
    schedules = [read_schedule(rates[sex] if by_sex else rates, name) for sex in SEXES]
    for schedule in schedules:
        if (above := schedule.values > 1).any():
            raise ValueError(
                f"{name} is above 1 {schedule.first(above)}. "
                "Give shares, not percentages or numbers of people."
            )
    return schedules


def read_shares(rates: Any, name: str, n_ages: int) -> Shares:
    """Shares by age, or by year and age. They are zero below the first group."""
    women, men = read_share_columns(rates, name)
    if women.ages[-1] >= n_ages:
        raise ValueError(
            f"{name} has a group from age {women.ages[-1]}, which lies inside the "
            f"population's open group, {n_ages - 1}+. Merge the groups from {n_ages - 1} up."
        )
    group = np.searchsorted(women.ages, np.arange(n_ages), side="right") - 1
    values = np.stack([women.values, men.values], axis=1)
    return Shares(women.years, np.where(group >= 0, values[..., group], 0))


def stack_shares(parts: list[Shares], name: str, advice: str) -> Shares:
    """Stack shares that divide up everybody, and remove what rounding has added to their sum."""
    years, values = parts[0].years, np.array([part.values for part in parts])
    totals = values.sum(axis=0)
    if (wrong := np.abs(totals - 1) > ROUNDING).any():
        year, sex, age = np.argwhere(wrong)[0]
        when = "" if years is None else f" in {years[year]}"
        raise ValueError(
            f"For {('women', 'men')[sex]} aged {age}{when}, {name} add up to "
            f"{totals[year, sex, age]:.3g}, not to 1. {advice}"
        )
    return Shares(years, values / totals)
