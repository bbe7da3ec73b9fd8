"""What `demolib kin` forecasts: a bundled country, or the user's files."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import pandas as pd

from demolib.core.rates import CONVERT
from demolib.data.countries import country as load_country
from demolib.demography import Demography
from demolib.files.building import build_demography
from demolib.files.reading.table import read_table


def load(
    country: str | None,
    files: dict[str, Path | None],
    select: tuple[str, ...],
    probabilities: bool = False,
    annual: bool = False,
) -> Demography:
    """Load the country or the files. `select` holds region=DE, or fertility:region=DE for one."""
    given = {part: path for part, path in files.items() if path}
    if country and not (given or select or probabilities):
        return load_country(country, annual=annual)
    if annual and not country:
        raise click.UsageError("--annual is for a COUNTRY, not for files of your own.")
    if country or not {"mortality", "fertility"} <= given.keys():
        raise click.UsageError("Name either a COUNTRY, or files with --mortality and --fertility.")
    choices: dict[str, dict[str, Any]] = {part: {} for part in given}
    for choice in select:
        found = re.fullmatch(rf"(?:({'|'.join(given)}):)?(?!path=)(\w+)=(.+)", choice)
        if not found:
            raise click.UsageError(f"Write --select like fertility:region=DE, not {choice!r}.")
        for part in [found[1]] if found[1] else given:
            _add_choice(choices[part], found[2], found[3])

    with _plain_warnings():
        tables = {part: _read(path, part, choices[part]) for part, path in given.items()}
        tables["mortality"] = _with_years(tables["mortality"], tables["fertility"])
        name = given["mortality"].name.partition(".")[0] or "own data"
        return build_demography(**tables, probabilities=probabilities or None, name=name)


def _add_choice(choices: dict[str, Any], key: str, value: str) -> None:
    """Codes are written 1:male,2:female. A list is written with | between its parts."""
    if key.endswith("_codes"):
        choices[key] = dict(pair.strip().partition(":")[::2] for pair in value.split(","))
    else:
        choices[key] = value.split("|") if "|" in value and key != "sheet" else value


def _read(path: Path, part: str, choices: dict[str, Any]) -> pd.DataFrame:
    try:
        return read_table(path, **choices)
    except ValueError as error:
        advice = f"\nWrite such a choice as --select {part}:KEY=VALUE"
        if "_codes=" in str(error):
            advice += ", and codes as in sex_codes=1:male,2:female"
        elif "=[" in str(error):
            advice += ", and a list as in variable=FIRST|SECOND, in quotes"
        raise ValueError(f"{error}{advice if '=' in str(error) else ''}") from None


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning as a line of text, and word the advice on probabilities for a command."""

    def reworded(message: object) -> str:
        return str(message).replace(CONVERT, "If they are, add --probabilities.")

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield
        except ValueError as error:
            raise ValueError(reworded(error)) from None
    for message in dict.fromkeys(reworded(warning.message) for warning in caught):
        click.echo(f"Warning: {message}", err=True)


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
