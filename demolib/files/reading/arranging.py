"""From facts to the table that the user gets."""

import numpy as np
import pandas as pd

from demolib.files.cell_names import cell_name
from demolib.files.reading import choices
from demolib.files.reading.age_rows import tidy_ages

SEXES = ("female", "male", "total")


def arrange(facts: pd.DataFrame, grouped: bool | None, file: str) -> pd.DataFrame:
    """Make the table. Its columns are named after the sexes, or else after the variables."""
    if facts.empty:
        raise ValueError("No numbers are left after this choice.")
    if "sex" in facts and facts["variable"].nunique() > 1 and facts["sex"].nunique() > 1:
        # A variable without any number is not worth a question.
        with_numbers = facts["variable"][facts["value"].notna()].unique()
        facts = facts[facts["variable"].isin(with_numbers)] if len(with_numbers) == 1 else facts
    sex = facts["sex"].fillna("") if "sex" in facts else pd.Series("", facts.index)
    variables = facts["variable"][sex != ""].unique().tolist()
    if len(variables) > 1 and sex[sex != ""].nunique() > 1:
        raise choices.SeveralTables(
            choices.keyword_for("variable", variables), variables, ", or sex='female'"
        )
    names = facts["variable"].replace("", "value")
    facts = facts.assign(name=names if len(variables) > 1 else sex.where(sex != "", names))
    keys = [name for name in ("year", "cohort", "start", "end") if name in facts]
    facts = facts.dropna(subset=keys).astype({name: int for name in keys if name != "end"})
    _refuse_twins(facts, [*keys, "name"])
    facts = facts.drop_duplicates([*keys, "name"], keep="last")
    order = sorted(facts["name"].unique(), key=lambda name: (*SEXES, name).index(name))
    table = facts.pivot(index=keys, columns="name", values="value")[order].rename_axis(columns=None)
    if "start" in facts:
        table = tidy_ages(table, grouped, facts["open_below"].any(), file)
    if len(variables) == 1 and variables[0]:
        table.attrs["variable"] = variables[0]
    return table


def _refuse_twins(facts: pd.DataFrame, keys: list[str]) -> None:
    """Refuse two numbers with the same labels. Only totals may come twice, as subtotals."""
    twins = facts[facts.duplicated(keys, keep=False) & (facts.get("start", 0) >= 0)]
    if twins.empty:
        return
    places = twins.merge(twins.iloc[:1][keys])[["row", "column"]].to_numpy()
    hint = "" if "start" in facts else " Ages are found by age_column=."
    raise ValueError(
        f"Cells {cell_name(*places[0])} and {cell_name(*places[1])} have the same labels. Delete "
        f"one of them, or add a header or a column that tells them apart.{hint}"
    )


def resolve_triangles(
    facts: pd.DataFrame, triangle: str | None, are_rates: bool, notes: set[str]
) -> pd.DataFrame:
    """Keep one kind of Lexis triangle, or add both up to squares.

    In the lower triangle, cohort = year - age. The open group has no cohort and counts there.
    """
    if not {"year", "start", "cohort"} <= set(facts):
        if triangle:
            raise ValueError("It has no Lexis triangles, so leave out triangle=.")
        return facts
    if triangle:
        upper = facts["cohort"] == facts["year"] - facts["start"] - 1
        return facts[upper == (triangle == "upper")].drop(columns="cohort")
    keys = [
        name for name in ("year", "start", "end", "open_below", "sex", "variable") if name in facts
    ]
    if not facts.duplicated(keys).any() or facts.duplicated([*keys, "cohort"]).any():
        return facts.drop(columns="cohort")
    if are_rates or _look_like_rates(facts):
        raise choices.SeveralTables(
            "triangle", ["lower", "upper"], ", since rates cannot be added up"
        )
    notes.add("Lexis triangles are added up to squares.")
    by_square = facts.groupby(keys, sort=False)
    squares = by_square[["row", "column"]].first().assign(value=by_square["value"].sum())
    squares.loc[by_square["value"].count() < by_square.size(), "value"] = np.nan
    return squares.reset_index()


def _look_like_rates(facts: pd.DataFrame) -> bool:
    named = facts["variable"].str.contains("(?i)rate|asfr|mx").any()
    return bool(named or facts["value"].max() < 2)
