"""Picking a row or a column that is not there, or not in that place."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from demolib.course.slips.place import UNKNOWN, Place, picked_from
from demolib.course.slips.silent import comma_in, split_numbers
from demolib.course.slips.words import Advice, in_words, levels, listed, nearest, written

Table: TypeAlias = pd.Series | pd.DataFrame


def wrong_label(error: BaseException, place: Place) -> Advice | None:
    """Compare what stands in the square brackets with the labels that the table has."""
    node = place.node
    # A table that came from a call cannot be worked out again, so look for it in pandas' frames.
    selves = (frame.f_locals.get("self") for frame in place.below)
    tables = (each if isinstance(each, Table) else getattr(each, "obj", None) for each in selves)
    held = next((table for table in tables if isinstance(table, Table)), None)
    if isinstance(node, ast.Call) and isinstance(error, KeyError) and held is not None:
        if not isinstance(label := error.args[0], str):
            return _absent(label, held, "The table")
        label = re.sub(r"^(Requested level|Level) \(?(\w+).*", r"\2", label)  # groupby, xs
        return _absent(label, held, "The table", [*held.index.names, *getattr(held, "columns", ())])
    if not isinstance(node, ast.Subscript):
        return None
    owner, how = picked_from(node)
    name, table, key = place.text(owner), place.value(owner), place.value(node.slice)
    name, table = "result" if "…" in name else name, held if table is UNKNOWN else table
    if key is UNKNOWN:
        return None
    if isinstance(table, Mapping):
        return Advice(f"{name} has no entry {written(key)}.", f"It has {listed(table) or 'none'}.")
    if isinstance(table, list | tuple | np.ndarray | pd.Index) or (how == "iloc"):
        return Advice(
            f"{name} is {in_words(table)}. Here it is picked from by position, and "
            f"[{place.text(node.slice)}] is none of its positions.",
            "Positions are whole numbers from 0, and -1 is the last. To pick by label, use .loc "
            "on a column or table.",
        )
    if not isinstance(table, Table):
        return None
    if re.match(r"\(?(\d+, *)?\d+ *- *\d+", place.text(node.slice)):
        return Advice(
            "Between two numbers, - subtracts.", f"A range needs a colon: {name}.loc[15:49]."
        )
    for number in split_numbers(place, getattr(node.slice, "elts", [])):
        if any(float(number.replace(",", ".")) in axis for axis in _axes(table)):
            return comma_in(number)
    parts = list(key) if isinstance(key, tuple) else [key]
    for part in parts:
        if isinstance(part, Table | np.ndarray) and np.asarray(part).dtype == bool:
            return Advice(
                f"The condition is {in_words(part)}, and {name} is {in_words(table)}.",
                "Make the condition from one column of the table that you filter.",
            )
        for label in _labels(part):
            in_range = isinstance(part, slice) and isinstance(label, Real) and _by_number(table)
            if not in_range and not any(label in axis for axis in _axes(table)):
                typed = str(label) in place.text(node.slice).split(",")
                return _absent(label, table, name, typed=typed)
    return _misplaced(parts, table, name, how)


def _labels(part: Any) -> list[Any]:
    if isinstance(part, slice):
        return [end for end in (part.start, part.stop) if end is not None]
    if pd.api.types.is_list_like(part):
        return [label for item in part for label in _labels(item)]
    return [part]


def _rows(table: Table) -> list[pd.Index]:
    return [table.index.unique(level) for level in range(table.index.nlevels)]


def _axes(table: Table) -> list[pd.Index]:
    """The labels of each level of the rows, and then those of the columns."""
    return [*_rows(table), *table.axes[1:]]


def _by_number(table: Table) -> bool:
    return any(map(pd.api.types.is_numeric_dtype, _rows(table)))


def _contents(table: Table) -> str:
    rows = "; ".join(f"{rows.name or 'label'}: {listed(rows)}" for rows in _rows(table))
    columns = f" Its columns are {listed(table.columns)}." if table.ndim == 2 else ""
    return f"Its rows are by {rows}.{columns}"


def _same_text(one: Any, other: Any) -> bool:
    """Whether two labels differ only by their quotes, as 0.5 and "0.50" do."""
    with suppress(ValueError, TypeError):
        return float(one) == float(other)
    return False


def _absent(
    label: Any, table: Table, name: str, known: list[Any] | None = None, typed: bool = False
) -> Advice:
    """Advice for a label that the table lacks. `typed` says that she typed it as a number."""
    known = known or [label for axis in _axes(table) for label in axis]
    cause = f"{name} has no row or column {written(label)}."
    if same := [other for other in known if _same_text(other, label)]:
        if isinstance(label, str):
            return Advice(f"{cause} Its labels are numbers.", f"Leave out the quotes: {same[0]}.")
        return Advice(f"{cause} Its labels are text.", f"Add quotes: {written(same[0])}.")
    if isinstance(label, str):
        if label in table.index.names:
            return Advice(
                f"{written(label)} is no column of {name}. It is what its rows are labelled by.",
                f"Write {name}.index for the labels, or pick rows with {name}.loc[first:last].",
            )
        if re.fullmatch(r"\d+ *([-–:] *\d+|\+)", label) and _by_number(table):
            return Advice(
                f"{cause} A group is labelled by the number at which it begins.",
                f"Write that number without quotes, or a range such as 15:49. {_contents(table)}",
            )
        if near := nearest(label, known):
            return Advice(cause, f"Did you mean {written(near)}?")
        if table.ndim == 1 and not any(isinstance(other, str) for other in known):
            return Advice(
                f"{name} is a single column already, so it has no column {written(label)}.",
                f"Leave {written(label)} out. {_contents(table)}",
            )
        if table.ndim == 2 and _by_number(table) and table.index.nlevels == 1:
            return Advice(cause, f"Its columns are {listed(table.columns)}.")
    if isinstance(label, Integral) and label in (0, -1) and typed:
        return Advice(
            f"{cause} Rows are looked up by label here, not by position.",
            f"The first row is .iloc[0] and the last .iloc[-1]. {_contents(table)}",
        )
    return Advice(cause, _contents(table))


def _misplaced(parts: list[Any], table: Table, name: str, how: str) -> Advice:
    """Advice for labels that the table has, but not where she looked for them."""
    texts, rows = list(map(_as_typed, parts)), _rows(table)
    is_column = [
        table.ndim == 2 and bool(_labels(part)) and all(x in table.columns for x in _labels(part))
        for part in parts
    ]
    columns = [text for text, column in zip(texts, is_column, strict=True) if column]
    picks = [(p, text) for p, text, c in zip(parts, texts, is_column, strict=True) if not c]
    if not picks:
        wanted = columns[0] if len(columns) == 1 else f"[{', '.join(columns)}]"
        return Advice(
            f"{', '.join(columns)} names a column, and was looked for among the rows."
            if how
            else "Several columns must be given as a list.",
            f"Write {name}[{wanted}].",
        )
    if len(picks) > len(rows):
        return Advice(
            f"The rows of {name} are labelled by {levels(table)} alone, so a comma cannot pick "
            f"{len(picks)} of them.",
            f"A range needs a colon, and several rows a list: .loc[15:49] or .loc[[15, 49]]. "
            f"{_contents(table)}",
        )
    steps, left, choices = name, rows, list[str]()
    for part, text in picks:
        fits = [level for level in left if any(label in level for label in _labels(part))]
        level = (fits or left)[0]
        if level is left[0]:
            steps += f".loc[{text}]"
        else:  # the labels before it must be picked, too
            skipped = list(takewhile(lambda other: other is not level, left))  # noqa: B023
            for before in skipped:
                steps += f".loc[{written(before[0]) if len(before) == 1 else before.name}]"
                if len(before) > 1:
                    choices.append(f"{before.name} is one of {listed(before)}")
            steps, left = f"{steps}.loc[{text}]", left[len(skipped) :]
        left = [other for other in left if other is not level]
    steps += "".join(f"[{text}]" for text in columns[:1])
    if len(rows) > 1:
        steps = ", where ".join([steps, *choices])
        return Advice(
            f"Each row of {name} has {len(rows)} labels, in this order: {levels(table)}.",
            f"Pick one at a time{'' if how else ' with .loc'}: {steps}",
        )
    if not how:
        return Advice("Square brackets alone pick a column. Rows need .loc.", f"Write {steps}.")
    return Advice("In .loc the row comes first, and then the column.", f"Write {steps}.")


def _as_typed(part: Any) -> str:
    if isinstance(part, slice):
        return ":".join("" if end is None else written(end) for end in (part.start, part.stop))
    return f"[{listed(part)}]" if pd.api.types.is_list_like(part) else written(part)
