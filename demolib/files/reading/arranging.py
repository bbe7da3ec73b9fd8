"""From facts to the table that the user gets."""

import pandas as pd

from demolib.files.cell_names import cell_name
from demolib.files.reading import choices
from demolib.files.reading.age_rows import tidy_ages

SEXES = ("female", "male", "total")


def arrange(facts: pd.DataFrame, grouped: bool | None, file: str) -> pd.DataFrame:
    """Name the columns after the sexes, or else after the variables."""
    if facts.empty:
        raise ValueError("No numbers are left after this choice.")
    sex = facts["sex"].fillna("") if "sex" in facts else pd.Series("", facts.index)
    variables = facts["variable"][sex != ""].unique().tolist()
    if len(variables) > 1 and sex[sex != ""].nunique() > 1:
        choices.ask_for(choices.keyword_for("variable", variables), variables, ", or sex='female'")
    names = facts["variable"].replace("", "value")
    facts = facts.assign(name=names if len(variables) > 1 else sex.where(sex != "", names))
    keys = [name for name in ("year", "cohort", "start", "end") if name in facts]
    facts = facts.dropna(subset=keys).astype({name: int for name in keys if name != "end"})
    _refuse_twins(facts, [*keys, "name"])
    facts = facts.drop_duplicates([*keys, "name"], keep="last")
    order = sorted(facts["name"].unique(), key=lambda name: (*SEXES, name).index(name))
    table = facts.pivot(index=keys, columns="name", values="value")[order].rename_axis(columns=None)
    if "start" in facts:
        table = tidy_ages(table, grouped, file)
    if len(variables) == 1 and variables[0]:
        table.attrs["variable"] = variables[0]
    return table


def _refuse_twins(facts: pd.DataFrame, keys: list[str]) -> None:
    """Only totals may come twice: the others are subtotals."""
    twins = facts[facts.duplicated(keys, keep=False) & (facts.get("start", 0) >= 0)]
    if twins.empty:
        return
    places = twins.merge(twins.iloc[:1][keys])[["row", "column"]].to_numpy()
    hint = "" if "start" in facts else " Ages are found by age_column=."
    raise ValueError(
        f"Cells {cell_name(*places[0])} and {cell_name(*places[1])} have the same labels. Delete "
        f"one of them, or add a header or a column that tells them apart.{hint}"
    )
