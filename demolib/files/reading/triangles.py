"""Lexis triangles: one kind of them, or both added up to squares."""

import numpy as np
import pandas as pd

from demolib.files.reading.choices import ask_for


def resolve_triangles(
    facts: pd.DataFrame, triangle: str | None, are_rates: bool, notes: set[str]
) -> pd.DataFrame:
    """In the lower triangle, cohort = year - age. The open group has no cohort and counts there."""
    if not {"year", "start", "cohort"} <= set(facts):
        if triangle:
            raise ValueError("It has no Lexis triangles, so leave out triangle=.")
        return facts
    if triangle:
        upper = facts["cohort"] == facts["year"] - facts["start"] - 1
        return facts[upper == (triangle == "upper")].drop(columns="cohort")
    keys = [name for name in ("year", "start", "end", "sex", "variable") if name in facts]
    if not facts.duplicated(keys).any() or facts.duplicated([*keys, "cohort"]).any():
        return facts.drop(columns="cohort")
    if are_rates or _look_like_rates(facts):
        ask_for("triangle", ["lower", "upper"], ", since rates cannot be added up")
    notes.add("Lexis triangles are added up to squares.")
    by_square = facts.groupby(keys, sort=False)
    squares = by_square[["row", "column"]].first().assign(value=by_square["value"].sum())
    squares.loc[by_square["value"].count() < by_square.size(), "value"] = np.nan
    return squares.reset_index()


def _look_like_rates(facts: pd.DataFrame) -> bool:
    named = facts["variable"].str.contains("(?i)rate|asfr|mx").any()
    return bool(named or facts["value"].max() < 2)
