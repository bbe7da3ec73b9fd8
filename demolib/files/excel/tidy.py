"""Any result as flat tables with names that Excel accepts."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_scalar

from demolib.core.ages import SEXES
from demolib.demography import Demography
from demolib.stochastic.paths import Forecast
from demolib.stochastic.summaries import measures_of

MOST_ROWS, MOST_COLUMNS, LONGEST_NAME = 1_048_576, 16_384, 31


def sheets(result: Any) -> dict[str, pd.DataFrame]:
    """One flat table for each sheet.

    Examples
    --------
    >>> list(sheets({"2020/21": pd.Series([1.5]), "TFR": 1.5}))
    ['2020_21', 'TFR']
    """
    names, tables = zip(*_tables(result, ""), strict=True)
    legal = _distinct(map(_sheet_name, names), LONGEST_NAME)
    return {name: _flat(table, name) for name, table in zip(legal, tables, strict=True)}


def _tables(result: Any, name: str) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(result, pd.DataFrame):
        yield name, result
    elif isinstance(result, pd.Series):
        yield name, result.to_frame("value" if result.name is None else result.name)
    elif is_scalar(result):
        yield name, _name_value_table({name or "result": result})
    elif isinstance(result, Mapping):
        if not result:
            raise ValueError("The dictionary is empty, so there is nothing to write.")
        if all(map(is_scalar, result.values())):
            yield name, _name_value_table(result)
        else:
            for key, part in result.items():
                yield from _tables(part, f"{name} {_words(key)}".strip())
    elif (parts := _parts(result)) is not None:
        plain = {key: part for key, part in parts.items() if is_scalar(part)}
        tables = {key: part for key, part in parts.items() if key not in plain}
        if plain:
            yield (f"{name} summary".strip() if tables else name), _name_value_table(plain)
        for key, part in tables.items():
            yield from _tables(part, f"{name} {key}".strip())
    elif isinstance(result, np.ndarray | list | tuple) and _is_block(result):
        yield from _tables((pd.Series if np.ndim(result) == 1 else pd.DataFrame)(result), name)
    elif callable(result):
        raise ValueError(
            "This is a function, not its result. Call it first, as in dl.life_table(mx), or use "
            "dl.write_formulas for a workbook that does the calculation itself."
        )
    else:
        raise ValueError(
            f"A workbook cannot hold this {type(result).__name__}. Give a table, a number or "
            "another result of demolib, or name several, as in {'women': table, 'men': other}."
        )


def _parts(result: Any) -> dict[str, Any] | None:
    """The named parts of one of the library's result objects."""
    if isinstance(result, Demography):
        names = ["name", "last_observed", "sex_ratio_at_birth", "balance", "population"]
        names += ["mortality", "fertility", "migration", "fathers"]
        graduated = {"graduated": ", ".join(result.graduated)} if result.graduated else {}
        return {name: getattr(result, name) for name in names} | graduated
    if isinstance(result, Forecast):
        measures = measures_of(result.history)
        return {
            "name": result.history.name,
            "last_observed": result.years[0] - 1,
            "paths": result.paths,
            "note": "The sheets hold quantiles. For every path, write .trajectories(measure).",
        } | {name: result.quantiles(name).rename_axis(columns="quantile") for name in measures}
    if isinstance(result, tuple) and hasattr(result, "_asdict"):
        return dict(result._asdict())
    if is_dataclass(result) and not isinstance(result, type):
        parts = {f.name: getattr(result, f.name) for f in fields(result) if f.name[0] != "_"}
        return {key: str(part) if type(part) is tuple else part for key, part in parts.items()}
    return None


def _is_block(values: Any) -> bool:
    """Whether these are plain values, in one column or in rows of equal length."""
    if all(map(is_scalar, values)):
        return True
    rows = all(isinstance(row, np.ndarray | list | tuple) for row in values)
    return rows and all(len(row) == len(values[0]) and all(map(is_scalar, row)) for row in values)


def _name_value_table(values: Mapping[Any, Any]) -> pd.DataFrame:
    names = pd.Index([k if is_scalar(k) else _words(k) for k in values], name="name", dtype=object)
    return pd.DataFrame({"value": list(values.values())}, names, dtype=object)


def _flat(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The index as ordinary columns, under one row of headings that all differ."""
    if len(table) >= MOST_ROWS:
        raise ValueError(
            f"The sheet {name!r} would have {len(table):,} rows, and Excel has room for "
            f"{MOST_ROWS - 1:,}. Ask for fewer years, ages or kin, pick some with "
            "table.loc[...], or save everything with table.to_csv('table.csv')."
        )
    if (width := table.index.nlevels + table.shape[1]) > MOST_COLUMNS:
        raise ValueError(
            f"The sheet {name!r} would have {width:,} columns, and Excel has room for "
            f"{MOST_COLUMNS:,}. Pick fewer, or swap rows and columns with table.T."
        )
    levels = [table.index.get_level_values(i) for i in range(table.index.nlevels)]
    headings = [_level_name(level) for level in levels]
    headings += [_heading(label, table.columns.names) for label in table.columns]
    columns = [*levels, *(column for _, column in table.items())]
    arrays = (column.array for column in columns)
    return pd.DataFrame(dict(zip(_distinct(headings, None), arrays, strict=True)))


def _level_name(level: pd.Index) -> str:
    if level.name is not None:
        return _words(level.name)
    return "sex" if len(level) and set(level) <= set(SEXES) else "label"


def _heading(label: Any, names: list[Any]) -> str:
    """A column's heading. A bare number gets the name of its level, as in "path 3"."""
    parts = zip(names, label, strict=True) if len(names) > 1 else [(names[0], label)]
    return " ".join(
        _words(part if name is None or isinstance(part, str) else (name, part))
        for name, part in parts
    ).strip()


def _words(label: Any) -> str:
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _sheet_name(name: str) -> str:
    name = re.sub(r"[\\/?*:\[\]\x00-\x1f]", "_", name)[:LONGEST_NAME].strip("' ") or "result"
    return f"{name}_" if name.lower() == "history" else name  # Excel keeps that name for itself


def _distinct(names: Iterable[str], longest: int | None) -> list[str]:
    """The names, with repeats numbered. With `longest`, as for sheets, case is ignored."""
    taken: dict[str, str] = {}
    key = str.lower if longest else str
    for name in names:
        free, number = name, 1
        while key(free) in taken:
            number += 1
            ending = f" ({number})"
            free = name[: longest and longest - len(ending)] + ending
        taken[key(free)] = free
    return list(taken.values())
