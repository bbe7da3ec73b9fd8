"""What `demolib kin` forecasts: a bundled country, or the user's files."""

import re
import warnings
from pathlib import Path

import click
import pandas as pd

from demolib.data.countries import country as load_country
from demolib.demography import Demography
from demolib.files.building import build_demography
from demolib.files.reading.table import read_table


def load(country: str | None, files: dict[str, Path | None], select: tuple[str, ...]) -> Demography:
    """Load the country or the files. `select` holds region=DE, or fertility:region=DE for one."""
    given = {part: path for part, path in files.items() if path}
    if country and not given and not select:
        return load_country(country)
    if country or not {"mortality", "fertility"} <= given.keys():
        raise click.UsageError("Name either a COUNTRY, or files with --mortality and --fertility.")
    choices: dict[str, dict[str, str]] = {part: {} for part in given}
    for choice in select:
        found = re.fullmatch(rf"(?:({'|'.join(given)}):)?(?!path=)(\w+)=(.+)", choice)
        if not found:
            raise click.UsageError(f"Write --select like fertility:region=DE, not {choice!r}.")
        for part in [found[1]] if found[1] else given:
            choices[part][found[2]] = found[3]

    tables = {part: _read(path, part, choices[part]) for part, path in given.items()}
    tables["mortality"] = _with_years(tables["mortality"], tables["fertility"])
    return build_demography(**tables, name=given["mortality"].name.partition(".")[0] or "own data")


def _read(path: Path, part: str, choices: dict[str, str]) -> pd.DataFrame:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = read_table(path, **choices)
        except ValueError as error:
            advice = f"\nWrite such a choice as --select {part}:KEY=VALUE"
            raise ValueError(f"{error}{advice if '=' in str(error) else ''}") from None
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
    return table


def _with_years(mortality: pd.DataFrame, fertility: pd.DataFrame) -> pd.DataFrame:
    """Repeat a life table that has no year, as Destatis's, for all years of the birth rates."""
    if mortality.index.names != ["age"]:
        return mortality
    if fertility.index.names != ["year", "age"]:
        raise ValueError("A forecast needs several years, but neither table is by year and age.")
    click.echo(
        "Warning: The death rates have no year. They hold in all years, past and future.", err=True
    )
    return pd.concat(dict.fromkeys(fertility.index.unique("year"), mortality), names=["year"])
