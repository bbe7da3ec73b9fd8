"""Assumptions as a statistical office states them, turned into tables for `project`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from demolib.core.ages import SEXES, Array, Schedule, check_one_year
from demolib.core.arguments import checked, whole_numbers
from demolib.core.by_sex import in_groups, read_columns
from demolib.measures.fertility import rates_and_widths
from demolib.measures.groups import read_sexes, same_rows
from demolib.projection.levels import at_life_expectancy, e0_of
from demolib.projection.timeline import by_year_and_age, one_number, share_of_the_way, years_between

HIGHEST_TFR = 15


@checked
def fertility_path(
    fertility: pd.Series,
    start: int,
    until: int,
    *,
    tfr: float | None = None,
    pattern: pd.Series | None = None,
    by: int | None = None,
    speed: str = "linear",
) -> pd.Series:
    """Birth rates by (year, age) that move to a new TFR, a new age pattern, or both.

    f(x, t) = TFR(t) * pattern(x, t), where a pattern is the rates divided by their TFR.
    Each of the two is (1 - w) * old + w * new, with w the share of the change that is done.

    Parameters
    ----------
    fertility
        Women's rates in the year `start`, at single ages or in groups.
    start, until
        The first and the last year of the result.
    tfr
        The TFR to be reached. Without it, the TFR stays as it is.
    pattern
        Rates at the same ages whose shape is to be reached. Their level does not matter.
    by
        The year in which the change is complete; the default is `until`. Then the rates stay.
    speed
        With s the share of the time gone, w is s ("linear"), 1 - (1 - s)^2 ("fast": most of the
        change comes early) or s^2 ("slow").

    References
    ----------
    Heigl (1999), sections 5.7.2 and 5.7.3. He prints no formula for the speeds.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = pd.Series({20: 0.2, 25: 0.4, 30: 0.2})
    >>> dl.tfr(fertility_path(rates, 2020, 2022, tfr=2, speed="fast")).round(2).to_dict()
    {2020: 4.0, 2021: 2.5, 2022: 2.0}
    """
    if tfr is None and pattern is None:
        raise ValueError("Say what is to change: give tfr=, pattern= or both.")
    years = years_between(start, until)
    done = share_of_the_way(years, by, speed)
    rates, old_tfr = _birth_rates(fertility, "fertility")
    new, its_tfr = (rates, old_tfr) if pattern is None else _birth_rates(pattern, "pattern")
    same_rows(fertility=rates, pattern=new)
    if rates.edges != new.edges:
        raise ValueError("The last age groups of fertility and pattern must be equally wide.")
    new_tfr = old_tfr if tfr is None else one_number(tfr, "tfr")
    if not 0 <= new_tfr <= HIGHEST_TFR:
        raise ValueError(f"tfr is in children per woman, from 0 to {HIGHEST_TFR}, not {tfr}.")
    level = (1 - done) * old_tfr + done * new_tfr
    shape = (1 - done) * rates.values / old_tfr + done * new.values / its_tfr
    return by_year_and_age(level * shape, years, rates).rename("female")


@checked
def mortality_path(
    mortality: pd.DataFrame,
    start: int,
    until: int,
    *,
    e0: Mapping[str, float] | None = None,
    towards: pd.DataFrame | None = None,
    by: int | None = None,
    speed: str = "linear",
) -> pd.DataFrame:
    """Death rates by (year, age) that move to a new life expectancy, or to another life table.

    e0(t) = (1 - w) * old + w * new. Each year's rates are m(x)^(1 - w) * towards(x)^w, times the
    one factor that gives them this e0(t). `start`, `until`, `by`, `speed` and w are as in
    `fertility_path`.

    Parameters
    ----------
    mortality
        The rates of women and men in the year `start`, at single ages or in groups.
    e0
        The life expectancies to be reached, such as `{"female": 88, "male": 84}`. The default
        is those of `towards`.
    towards
        Death rates at the same ages whose shape is to be reached, as from `best_practice`.
        Without it, the rates change by the same percentage at every age.

    Examples
    --------
    >>> import demolib as dl
    >>> rates = dl.country("Germany").mortality.loc[2020]
    >>> path = mortality_path(rates, 2020, 2070, e0={"female": 88, "male": 84})
    >>> round(dl.life_expectancy(path.loc[2070, "male"], sex="male"), 6)
    84.0
    """
    if e0 is None and towards is None:
        raise ValueError("Say what is to change: give e0=, towards= or both.")
    if e0 is not None and not (isinstance(e0, Mapping | pd.Series) and set(dict(e0)) == set(SEXES)):
        raise ValueError("e0 needs a value for each sex, as in {'female': 88, 'male': 84}.")
    years = years_between(start, until)
    done = share_of_the_way(years, by, speed)
    first = read_columns(mortality, "mortality", groups=True)
    last = first if towards is None else read_columns(towards, "mortality", groups=True)
    columns = {}
    for sex, old, new in zip(SEXES, first, last, strict=True):
        check_one_year(mortality=old, towards=new)
        ages = same_rows(mortality=old, towards=new).ages
        if ages[0] != 0:
            raise ValueError(f"mortality must begin at age 0, not at {ages[0]}.")
        old_e0, new_e0 = e0_of(np.vstack([old.values, new.values]), ages, sex)
        if e0 is not None:
            new_e0 = one_number(e0[sex], f"The {sex} e0")
        shape = old.values ** (1 - done) * new.values**done
        rates = at_life_expectancy(shape, ages, sex, old_e0 + done[:, 0] * (new_e0 - old_e0))
        columns[sex] = by_year_and_age(rates, years, old)
    return pd.DataFrame(columns)


@checked
def migration_path(
    net: float | Mapping[int, float],
    start: int,
    until: int,
    *,
    arriving: pd.DataFrame,
    leaving: pd.DataFrame | None = None,
    base: float = 0,
) -> pd.DataFrame:
    """Net migrants by (year, age) and sex, from a yearly total and the migrants' ages.

    M(x) = (base + gain) * arriving(x) - (base + loss) * leaving(x), where a positive `net` is the
    gain and a negative one the loss, and each profile is scaled to add up to 1.

    Parameters
    ----------
    net
        Immigrants minus emigrants in each year from `start` to `until`. Or `{year: number}`:
        straight lines join these, and the first and the last hold before and after.
    arriving, leaving
        Women and men by age, as counts or shares. Without `leaving`, both have the same ages.
    base
        The base flow: this many leave each year and as many arrive, on top of `net`. It changes
        the age structure even when `net` is zero.

    References
    ----------
    Sommer, in the BiB volume on demographic projections.

    Examples
    --------
    >>> young = pd.DataFrame({"female": [1, 0], "male": [1, 0]}, index=[20, 21])
    >>> old = pd.DataFrame({"female": [0, 1], "male": [0, 1]}, index=[20, 21])
    >>> migration_path(20, 2030, 2030, arriving=young, leaving=old, base=100)["male"].tolist()
    [60.0, -50.0]
    """
    years = years_between(start, until)
    if one_number(base, "base") < 0:
        raise ValueError("base counts people who leave and are replaced, so it cannot be negative.")
    if base and leaving is None:
        raise ValueError(
            "base changes nothing unless those who leave have other ages: give leaving."
        )
    points = dict(net) if isinstance(net, Mapping | pd.Series) else {start: net}
    known = np.sort(whole_numbers(list(points), "The years of net"))
    totals = np.interp(years, known, [one_number(points[year], "net") for year in known])[:, None]
    rows, come = migrant_shares(arriving, "arriving")
    other, go = (rows, come) if leaving is None else migrant_shares(leaving, "leaving")
    same_rows(arriving=rows, leaving=other)
    arrivals, departures = base + np.maximum(totals, 0), base + np.maximum(-totals, 0)
    moves = {sex: arrivals * come[s] - departures * go[s] for s, sex in enumerate(SEXES)}
    return pd.DataFrame({sex: by_year_and_age(moves[sex], years, rows) for sex in SEXES})


def migrant_shares(profile: pd.DataFrame, name: str) -> tuple[Schedule, Array]:
    """The rows of a checked age profile, and its shares [sex, age], which add up to 1."""
    women, men = read_sexes(profile, name)
    check_one_year(**{name: women})
    counts = np.vstack([women.values, men.values])
    if not counts.any():
        raise ValueError(f"{name} is zero at every age, so it does not tell the migrants' ages.")
    return women, counts / counts.sum()


def _birth_rates(fertility: pd.Series, name: str) -> tuple[Schedule, float]:
    """One year's checked rates, and their TFR."""
    rates, n = rates_and_widths(fertility, name)
    check_one_year(**{name: rates})
    if not rates.values.any():
        raise ValueError(f"{name} is zero at every age, so it has no age pattern.")
    if (n > 1).any() and not in_groups(rates):
        raise ValueError(
            f"It is not clear whether {name} has single ages or groups. List every single age, or "
            "label the groups, as in '20-24'."
        )
    return rates, float(rates.values[0] @ n)
