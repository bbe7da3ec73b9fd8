"""Textbook tables and annual series, each with its source."""

import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from demolib.core.arguments import checked
from demolib.core.names import did_you_mean

FOLDER = Path(__file__).parent / "tables"


def examples() -> pd.DataFrame:
    """The names that `example` knows, with what each holds and where it comes from.

    Examples
    --------
    >>> examples().loc["heigl_exercise_5", "source"]
    'Heigl (1999), exercise 5'
    """
    table = pd.DataFrame.from_dict(_catalogue(), orient="index")
    return table[["description", "source"]].rename_axis("name").sort_index()


@checked
def example(name: str) -> pd.DataFrame:
    """One table by name. Its `attrs` hold its description and its source.

    Examples
    --------
    >>> example("heigl_exercise_5").head(2)  # doctest: +NORMALIZE_WHITESPACE
         exposure  deaths   ax
    age
    0      300800    2861  0.1
    1     1190600     485  1.6
    """
    catalogue = _catalogue()
    if name not in catalogue:
        suggestion = did_you_mean(name, list(catalogue))
        raise ValueError(f"There is no example {name!r}.{suggestion} dl.examples() lists them.")
    entry = catalogue[name]
    table = pd.read_csv(next(FOLDER.glob(f"{name}.csv*")), index_col=entry["index"])
    table.attrs = {"description": entry["description"], "source": entry["source"]}
    return table


def _catalogue() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
