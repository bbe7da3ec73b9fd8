"""The 187 bundled countries, from the UN's World Population Prospects."""

from copy import deepcopy
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.arguments import checked
from demolib.core.by_sex import to_table
from demolib.core.names import did_you_mean, plain
from demolib.data import interpolation
from demolib.demography import Demography
from demolib.demography.one_year import make_step

FOLDER = Path(__file__).parent
YEARS = range(1950, 2101)
LAST_OBSERVED = 2020
SEX_RATIO_AT_BIRTH = 105  # an assumption, the same everywhere


def countries() -> pd.DataFrame:
    """The bundled countries by name, with their ISO codes and their population in mid-2020.

    Examples
    --------
    >>> countries().loc[["Egypt", "Germany"]]  # doctest: +NORMALIZE_WHITESPACE
            iso3 iso2  population_2020
    name
    Egypt    EGY   EG        109315124
    Germany  DEU   DE         83628708
    """
    data = bundle()
    people = data["population"][:, data["decades"] == LAST_OBSERVED].astype(float)
    table = _name_table().assign(population_2020=people.sum(axis=(1, 2, 3)).round().astype(int))
    return table.drop(columns="also").set_index("name").sort_index(key=lambda i: i.map(plain))


@checked
def country(name: str) -> Demography:
    """One country by single age and year, 1950 to 2100.

    Years up to 2020 are UN estimates, and later ones its medium projection. The source has age
    groups, and mortality and population for every tenth year only. What lies between is
    interpolated, so a crisis between two decades does not show. Migration is what remains after
    births and deaths. Fathers' ages and the sex ratio at birth are assumptions.

    Parameters
    ----------
    name
        A name or an ISO code from `countries()`, in any letter case.

    Examples
    --------
    >>> country("deu")
    <Demography of Germany: 1950 to 2100, observed to 2020, ages 0 to 100+>
    """
    return deepcopy(_build_country(_find_row(name)))  # a copy, which the caller may change


@lru_cache(maxsize=8)
def _build_country(row: int) -> Demography:
    data = bundle()
    deaths, births = data["mortality"][row].astype(float), data["fertility_per_100000"][row] / 1e5
    mortality = interpolation.mortality(deaths, data["mortality_ages"])
    fertility = interpolation.fertility(births, data["fertility_ages"])
    population, migration = interpolation.population_and_migration(
        data["population"][row].astype(float),
        data["population_ages"],
        make_step(mortality, fertility, SEX_RATIO_AT_BIRTH),
    )
    return Demography(
        mortality=to_table(mortality, YEARS),
        fertility=to_table(fertility[:, None], YEARS),
        population=to_table(population, YEARS),
        migration=to_table(migration, YEARS),
        sex_ratio_at_birth=SEX_RATIO_AT_BIRTH,
        last_observed=LAST_OBSERVED,
        name=_name_table().loc[row, "name"],
    )


def _find_row(name: str) -> int:
    """The row of a country, or an error that suggests similar names."""
    if not isinstance(name, str):
        raise ValueError(f"A country's name is text in quotes, such as 'Germany', not {name!r}.")
    rows, wanted = _rows_by_name(), plain(name)
    if wanted in rows:
        return rows[wanted]
    names = {known: _name_table().loc[row, "name"] for known, row in rows.items() if len(known) > 3}
    suggestion = did_you_mean(name, names)
    raise ValueError(
        f"There is no bundled country {name!r}.{suggestion} "
        "dl.countries() lists their English names."
    )


@cache
def _rows_by_name() -> dict[str, int]:
    listing = _name_table()
    rows = {plain(n): row for row, names in listing["also"].items() for n in names.split("|")}
    for column in ("iso2", "iso3", "name"):  # these win over any other name
        rows |= {plain(name): row for row, name in listing[column].items()}
    return rows


@cache
def _name_table() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "countries.csv", keep_default_na=False)


@cache
def bundle() -> dict[str, Any]:
    """The arrays of all countries, in the UN's own groups and years."""
    with np.load(FOLDER / "countries.npz") as file:
        return dict(file)
