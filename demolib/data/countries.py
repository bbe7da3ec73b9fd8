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
from demolib.data.annual import with_annual_figures
from demolib.data.download import annual_figures
from demolib.demography import Demography
from demolib.demography.fathers import fathers_ages
from demolib.demography.one_year import make_step

FOLDER = Path(__file__).parent
YEARS = range(1950, 2101)
LAST_OBSERVED = 2020
AFRICA, WEST_AFRICA = range(910, 915), 914  # the UN's codes of subregions


def countries() -> pd.DataFrame:
    """The bundled countries by name, with their ISO codes and their population in mid-2020.

    Examples
    --------
    >>> countries().loc[["Egypt", "Germany"]]  # doctest: +NORMALIZE_WHITESPACE
            iso3 iso2  population_2020
    name
    Egypt    EGY   EG        109315126
    Germany  DEU   DE         83628710
    """
    data = bundle()
    people = data["population"][:, data["population_years"] == LAST_OBSERVED].astype(float)
    table = _name_table().assign(population_2020=people.sum(axis=(1, 2, 3)).round().astype(int))
    return table.drop(columns="also").set_index("name").sort_index(key=lambda i: i.map(plain))


@checked
def country(name: str, *, annual: bool = False) -> Demography:
    """One country by single age and year, 1950 to 2100.

    Years up to 2020 are UN estimates, and later ones its medium projection. The source has age
    groups, and mortality for every tenth year only. What lies between is interpolated, so the
    deaths of a crisis between two decades do not show. Migration is what remains after births and
    deaths, and includes those missing dead. The sex ratio at birth is estimated from the children,
    and fathers' ages come from a model.

    Parameters
    ----------
    name
        A name or an ISO code from `countries()`, in any letter case.
    annual
        Take the UN's life expectancy, TFR, net migration and sex ratio at birth of every year up
        to 2023, with the bundle's age patterns. Run `demolib download` once before.

    Examples
    --------
    >>> country("deu")
    <Demography of Germany: 1950 to 2100, observed to 2020, ages 0 to 100+>
    """
    row = _find_row(name)
    if annual:
        return with_annual_figures(_build_country(row), annual_figures(bundle()["codes"][row]))
    return deepcopy(_build_country(row))  # a copy, which the caller may change


@lru_cache(maxsize=8)
def _build_country(row: int) -> Demography:
    data = bundle()
    deaths, births = data["mortality"][row].astype(float), data["fertility_per_100000"][row] / 1e5
    mortality = interpolation.mortality(deaths, data["mortality_ages"])
    fertility = interpolation.fertility(births, data["fertility_ages"])
    ratios = data["sex_ratio_per_10000"][row] / 100
    population, migration = interpolation.population_and_migration(
        data["population"][row].astype(float),
        data["population_years"],
        data["population_ages"],
        data["totals"][row].astype(float),
        make_step(mortality, fertility, ratios),
    )
    return Demography(
        mortality=to_table(mortality, YEARS),
        fertility=to_table(fertility[:, None], YEARS),
        population=to_table(population, YEARS),
        migration=to_table(migration, YEARS),
        sex_ratio_at_birth=pd.Series(ratios, YEARS),
        fathers=assumed_fathers(row),
        last_observed=LAST_OBSERVED,
        name=_name_table().loc[row, "name"],
    )


def assumed_fathers(row: int, spread: float = 3.5, availability: float = 1) -> pd.DataFrame:
    """A country's ages of fathers, from a model of the gap to the mean age of mothers.

    gap = 2.54 + 0.72 * (TFR in 2010) + 2.78 in Africa + 2.99 more in West Africa. It is fitted to
    Schoumaker's (2019) estimates for every second country, and holds for all years. A wider gap
    goes with a wider spread, and with older fathers.
    """
    data = bundle()
    tfr = 5 * data["fertility_per_100000"][row, YEARS.index(2010)].sum() / 1e5
    region = data["subregion"][row]
    gap = float(2.54 + 0.72 * tfr + 2.78 * (region in AFRICA) + 2.99 * (region == WEST_AFRICA))
    wider = max(gap - 3.5, 0)
    spread, oldest = spread + 0.4 * wider, min(round(55 + 3 * wider), 79)
    return fathers_ages(gap=gap, spread=spread, oldest=oldest, availability=availability)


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
