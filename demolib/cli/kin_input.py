"""What `demolib kin` forecasts: a bundled country, or the user's files."""

import re
import warnings
from pathlib import Path

import click

from demolib.data.building import build_demography
from demolib.data.countries import country as load_country
from demolib.data.reading.table import read_table
from demolib.demography import Demography


def load(country: str | None, files: dict[str, Path | None], select: tuple[str, ...]) -> Demography:
    """`select` holds choices such as region=DE for all files, or fertility:region=DE for one."""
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

    tables = {}
    for part, path in given.items():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                tables[part] = read_table(path, **choices[part])
            except ValueError as error:
                advice = f"\nWrite such a choice as --select {part}:KEY=VALUE" * ("=" in str(error))
                raise ValueError(f"{error}{advice}") from None
        for warning in caught:
            click.echo(f"Warning: {warning.message}", err=True)
    return build_demography(**tables, name=given["mortality"].name.partition(".")[0] or "own data")
