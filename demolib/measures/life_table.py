"""The period life table, abridged or complete."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array, Schedule, read_schedule, widths, with_ages_as_index
from demolib.core.arguments import checked, warn, whole_number
from demolib.core.meaning import meaning_of
from demolib.core.rates import check_death_rates, is_steep, warn_if_cut_short
from demolib.measures.death_probabilities import q_from_m, years_lived_by_the_dying
from demolib.measures.from_qx import rates_and_ax


@checked
def life_table(
    mx: pd.Series | None = None,
    *,
    qx: pd.Series | None = None,
    deaths: pd.Series | None = None,
    exposure: pd.Series | None = None,
    sex: str | None = None,
    ax: pd.Series | Mapping[int, float] | None = None,
    radix: float = 100_000,
) -> pd.DataFrame:
    """Follow `radix` newborns through one set of death rates until all have died.

    q = n m / (1 + (n - a) m);  l(x + n) = l(x) (1 - q);  d = l q;  L = n l(x + n) + a d;
    T(x) = sum of L from x up;  e = T / l.  In the open last group q = 1 and L = l / m.

    Give `mx`, or `qx`, or `deaths` with `exposure`. The age groups may have any width, and need
    not begin at 0. With the index (year, age) the result has one table for each year.

    Parameters
    ----------
    mx
        Deaths per person-year, by the first age of each group.
    qx
        Probabilities of dying. They do not tell how long the open group lives. Unless `ax` says
        so, the last known risk is taken to go on rising by 10% a year.
    deaths, exposure
        Deaths, and the person-years (or mid-year population) that they come from.
    sex
        "female" or "male", for the default `ax` under age 5. None takes the mean of the two.
    ax
        Years lived in a group by those who die in it, for some ages or all. The default is
        Andreev and Kingkade's rule at age 0, Coale and Demeny's (West) at ages 1-4, and half the
        width elsewhere. Where n m > 1, half is too much, and the risk is taken to be constant
        within the group. With death rates, the open group's value is 1 / m whatever `ax` holds.
    radix
        The number alive at the first age.

    Returns
    -------
    The columns n, mx, ax, qx, px, lx, dx, Lx, Tx, ex. The open group has n = inf.

    References
    ----------
    Heigl (1999), section 4.2. His a is a fraction of the group's width; ours is in years.

    Examples
    --------
    >>> table = life_table(pd.Series({60: 0.02, 70: 0.05, 80: 0.125}), radix=1000)
    >>> table[["qx", "lx", "Lx", "ex"]].round(2)  # doctest: +NORMALIZE_WHITESPACE
           qx       lx       Lx     ex
    age
    60   0.18  1000.00  9090.91  19.56
    70   0.40   818.18  6545.45  12.80
    80   1.00   490.91  3927.27   8.00
    """
    if sex not in (*SEXES, None):
        raise ValueError(f"sex must be 'female', 'male' or None for both together, not {sex!r}.")
    if not 0 < radix < np.inf:
        raise ValueError(f"radix must be a positive number, such as 100_000, not {radix}.")
    if (deaths is None) != (exposure is None):
        raise ValueError("deaths and exposure go together: a rate is the one divided by the other.")
    if sum(given is not None for given in (mx, qx, deaths)) != 1:
        raise ValueError("Give exactly one of these: mx, or qx, or deaths with exposure.")

    read_as = getattr(mx, "attrs", {}).get("variable", "")  # `read_table` notes this
    if meaning_of(str(read_as)) == "qx" and getattr(mx, "name", "") != "mx":
        raise ValueError(
            "These are probabilities of dying, not rates. Write life_table(qx=...). If you "
            "have converted them, add .rename('mx')."
        )

    if qx is not None:
        schedule = read_schedule(qx, "qx")
        rates, years_lived = rates_and_ax(schedule, sex, _read_ax(ax, schedule))
    else:
        schedule = (
            read_schedule(mx, "mx") if deaths is None else _deaths_over_exposure(deaths, exposure)
        )
        rates, years_lived = schedule.values, _ax_for_rates(schedule, sex, _read_ax(ax, schedule))
    _check_ages(schedule, rates)
    if qx is None:
        warn_if_cut_short(schedule, "The table")
    elif (schedule.stated_end or 100) < 95 and np.isnan(_read_ax(ax, schedule)[:, -1]).any():
        warn(
            f"The table is cut short before age {schedule.stated_end}. From there on, the risk of "
            f"dying is assumed to rise by 10% a year. Add the older ages, or give the years left "
            f"to live at the last group's first age: ax={{{schedule.ages[-1]}: years}}."
        )
    columns = life_table_columns(rates, years_lived, widths(schedule.ages), radix)
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, schedule.index)


def life_table_columns(mx: Array, ax: Array, n: Array, radix: float) -> dict[str, Array]:
    """Every column of the table, for arrays [year, age]."""
    qx = np.ones_like(mx)
    qx[:, :-1] = np.minimum(q_from_m(mx[:, :-1], n[:-1], ax[:, :-1]), 1)
    px = 1 - qx
    lx = np.full_like(mx, radix)
    lx[:, 1:] *= np.cumprod(px[:, :-1], axis=1)
    dx = lx * qx
    Lx = ax * dx
    Lx[:, :-1] += n[:-1] * lx[:, 1:]
    Tx = np.cumsum(Lx[:, ::-1], axis=1)[:, ::-1]
    ex = np.divide(Tx, lx, out=np.zeros_like(Tx), where=lx > 0)
    n = np.broadcast_to(n, mx.shape)
    return dict(n=n, mx=mx, ax=ax, qx=qx, px=px, lx=lx, dx=dx, Lx=Lx, Tx=Tx, ex=ex)


@checked
def life_expectancy(
    mx: pd.Series | None = None,
    *,
    qx: pd.Series | None = None,
    age: int = 0,
    sex: str | None = None,
) -> float | pd.Series:
    """Years still to be lived at `age`, if the death rates `mx` never changed.

    Parameters
    ----------
    mx
        Deaths per person-year, by age or by (year, age).
    qx
        Probabilities of dying, in place of `mx`.
    age
        An age at which a group begins. The default is birth.
    sex
        As in `life_table`.

    Returns
    -------
    A number, or a Series with one for each year.

    Examples
    --------
    >>> round(life_expectancy(pd.Series({60: 0.02, 70: 0.05, 80: 0.125}), age=70), 1)
    12.8
    """
    if (mx is None) == (qx is None):
        raise ValueError("Give death rates, or probabilities of dying as qx=, but not both.")
    ex = read_schedule(life_table(mx, qx=qx, sex=sex)["ex"], "ex")
    if whole_number(age, "age", least=0) not in ex.ages:
        raise ValueError(
            f"No age group begins at {age}, so the table has no life expectancy there. "
            f"Choose age= from the first ages of its groups, {ex.ages[0]} to {ex.ages[-1]}."
        )
    return ex.per_year(ex.values[:, ex.ages == age][:, 0], f"e{age}")


@checked
def death_rates(
    qx: pd.Series | pd.DataFrame, *, sex: str | None = None
) -> pd.Series | pd.DataFrame:
    """Turn probabilities of dying into death rates, for any function that takes rates.

    m = q / (n - (n - a) q), with the default a of `life_table`, which also closes the last group.

    Parameters
    ----------
    qx
        By age or by (year, age): one column, or a table with the columns `female` and `male`.
    sex
        For one column, as in `life_table`.

    Examples
    --------
    >>> death_rates(pd.Series({60: 0.1, 70: 0.4, 80: 1})).round(4).tolist()[:2]
    [0.0105, 0.05]
    """
    qx = with_ages_as_index(qx)
    if isinstance(qx, pd.DataFrame) and (sexes := [each for each in SEXES if each in qx]):
        if sex is not None:
            raise ValueError("The table has a column for each sex already. Leave out sex=.")
        return pd.DataFrame({each: death_rates(qx[each], sex=each) for each in sexes})
    return life_table(qx=qx, sex=sex)["mx"]


def _deaths_over_exposure(deaths: pd.Series, exposure: pd.Series) -> Schedule:
    died, lived = read_schedule(deaths, "deaths"), read_schedule(exposure, "exposure")
    if not died.index.equals(lived.index):
        odd = sorted(set(died.index) ^ set(lived.index), key=str)[0]
        raise ValueError(f"deaths and exposure must have the same rows, but only one has {odd}.")
    if (nobody := lived.values == 0).any():
        raise ValueError(
            f"exposure is zero {lived.first(nobody)}, so there is no death rate. "
            "Merge that age with its neighbours."
        )
    if (died.values.sum(axis=1) > lived.values.sum(axis=1)).any() and died.ages[0] < 85:
        raise ValueError(
            "There are more deaths than person-years. Are deaths and exposure swapped, "
            "or is the exposure in thousands?"
        )
    return died._replace(values=died.values / lived.values, called=())


def _check_ages(schedule: Schedule, mx: Array) -> None:
    """Refuse row numbers in place of ages, and a table cut short, if rates rise as humans' do."""
    steep = is_steep(mx)
    if schedule.unlabelled and 8 <= len(schedule.ages) <= 25 and steep.all():
        raise ValueError(
            f"The index runs from {schedule.ages[0]} to {schedule.ages[-1]}, which looks like row "
            "numbers and not like ages. Make the ages the index first, as in "
            "table.set_index('age'). If these are the ages, confirm that with .rename_axis('age')."
        )
    last_age = schedule.ages[-1] + 1 / mx[:, -1]
    if (steep & (last_age > 140)).any():
        raise ValueError(
            f"The last row is taken as the open group, {schedule.ages[-1]}+, and at its death "
            f"rate people would live to {last_age[steep].max():.0f}. Was the table cut short? "
            "The last rate must be that of everyone of that age or older."
        )


def _read_ax(ax: Any, schedule: Schedule) -> Array:
    """The user's ax in the shape of `schedule`, with NaN where the default is to apply."""
    own = np.full_like(schedule.values, np.nan)
    if ax is None:
        return own
    given = read_schedule(ax.dropna() if isinstance(ax, pd.Series) else ax, "ax")
    if unknown := sorted(set(given.ages.tolist()) - set(schedule.ages.tolist())):
        raise ValueError(f"ax has a value for age {unknown[0]}, where no age group begins.")
    if given.years is not None and not np.array_equal(given.years, np.asarray(schedule.years)):
        raise ValueError("ax is given by year, so it must have the same years as the rates.")
    own[:, np.searchsorted(schedule.ages, given.ages)] = given.values
    n = widths(schedule.ages)
    if (too_long := own > n).any():
        raise ValueError(f"ax is longer than its age group {schedule.first(too_long)}.")
    wide = own[:, (n >= 4) & (n < np.inf)]
    if np.count_nonzero(wide < 1) >= 2 and not (wide >= 1).any():
        raise ValueError(
            "ax looks like fractions of the age groups, but it must be in years. "
            "Multiply by the width: half of a five-year group is 2.5."
        )
    return own


def _ax_for_rates(rates: Schedule, sex: str | None, own: Array) -> Array:
    check_death_rates(rates, "The death rate")
    mx, n = rates.values, widths(rates.ages)
    if (impossible := (own * mx > 1) & np.isfinite(n)).any():
        raise ValueError(
            f"Your ax gives a probability of dying above 1 {rates.first(impossible)}. With a "
            f"death rate of {mx[impossible][0]:g} it must be below {1 / mx[impossible][0]:.2f} "
            "years. Lower it, or leave that age out of ax."
        )
    if np.isnan(own[:, :-1]).all() and not np.isnan(own[:, -1]).all():
        warn(
            f"ax is not used: the open group lives 1 / mx years. To change that, change the rate "
            f"at age {rates.ages[-1]}."
        )
    ax = years_lived_by_the_dying(mx, rates.ages, sex)
    # The rate settles the open group, whatever `own` says.
    return np.where(np.isnan(own) | np.isinf(n), ax, own)
