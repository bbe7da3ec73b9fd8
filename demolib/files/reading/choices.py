"""Picking one sheet, region or variable out of a file that has several."""

import re
from collections.abc import Iterable
from keyword import iskeyword
from typing import Any

import pandas as pd

from demolib.core.meaning import meaning_of
from demolib.core.names import did_you_mean, plain
from demolib.data.countries import countries
from demolib.files.reading.cells import Grid, NoTable
from demolib.files.reading.labels import header_kind, sex_of, split_sex, year_of
from demolib.files.reading.layout import Declared, Layout, find_layout
from demolib.files.reading.sources import recognise_source
from demolib.files.reading.workbooks import Sheets

KEYS = ("year", "cohort", "age", "sex", "variable")
_STATES = {"bayern", "berlin", "bremen", "hamburg", "hessen", "sachsen", "saarland", "deutschland"}
# Labels that cannot be chosen by their own name, which `read_table` uses or no user would guess
_TAKEN = ("section", "variables", "sheet", "decimal", "ages", "triangle", "path")


class SeveralTables(ValueError):
    """The user must choose with `keyword`, and `otherwise` names another way."""

    def __init__(self, keyword: str, choices: list[str], otherwise: str = "") -> None:
        self.keyword, self.choices, self.otherwise = keyword, choices, otherwise

    def message(self, select: dict[str, Any]) -> str:
        """A keyword that is in use already takes a list, with one label for each choice."""
        example: Any = self.choices[0]
        if self.keyword in select:
            example = [*as_list(select[self.keyword]), example]
        return (
            f"It holds several tables. Choose one, as in {self.keyword}={example!r}"
            f"{self.otherwise}. The choices are {listing(self.choices)}."
        )


def as_list(wanted: Any) -> list[Any]:
    """One choice, or several."""
    return list(wanted) if isinstance(wanted, list | tuple) else [wanted]


def select(layout: Layout, keyword: str, wanted: Any) -> Layout:
    """Keep the rows or columns with this label. `region` and `variable` look among all labels."""
    sides = {"rows": layout.rows, "columns": layout.columns.drop(columns="whole")}
    if keyword.endswith("_in_rows"):
        sides, keyword = {"rows": layout.rows}, keyword.removesuffix("_in_rows")
    everywhere = [(side, name) for side, labels in sides.items() for name in labels]
    places = [(side, name) for side, name in everywhere if plain(name) == plain(keyword)]
    if not places and (kind := header_kind(keyword)) in KEYS:  # its header, such as Geschlecht
        keyword, places = str(kind), [(side, name) for side, name in everywhere if name == kind]
    if keyword in ("region", "variable"):
        places += [(side, name) for side, name in everywhere if name not in KEYS[:4]]
        places.sort(key=lambda place: header_kind(place[1]) != keyword)
    if not places:
        names = {keyword_for(name, sides[side][name]) for side, name in everywhere if name != "age"}
        raise ValueError(
            f"It has no labels for {keyword}=. You can choose by {listing(sorted(names))}."
        )
    for fits in (_is_spelt_so, _fits, _means_the_same):
        for side, name in places:
            labels = sides[side][name]
            if fitting := [label for label in labels.unique() if fits(keyword, label, wanted)]:
                return layout._replace(**{side: getattr(layout, side)[labels.isin(fitting)]})
    side, name = next((p for p in places if sides[p[0]][p[1]].nunique() > 1), places[0])
    choices = _choices(sides[side], name)
    hint = "" if keyword == "year" else did_you_mean(wanted, choices)
    raise ValueError(f"It has no {keyword} {wanted!r}.{hint} Choose from {listing(choices)}.")


def insist_on_one(labels: pd.DataFrame) -> None:
    """Ask for a choice if there are several regions, or several rows for one age and year."""
    keys = [name for name in KEYS if name in labels]
    twice = labels[labels.duplicated(keys, keep=False)] if keys else labels
    # Names are offered before codes.
    others = sorted((n for n in labels if n not in keys), key=lambda n: header_kind(n) == "code")
    regions = [n for n in others if header_kind(n) == "region" and labels[n].nunique() > 1]
    distinct = len(twice.drop_duplicates(keys)) if keys else 0

    def tells_apart(name: str) -> bool:
        return twice[name].nunique() > 1 and len(twice.drop_duplicates([*keys, name])) > distinct

    if name := next(iter(regions or filter(tells_apart, others)), None):
        raise SeveralTables(keyword_for(name, labels[name]), _choices(labels, name))


def keyword_for(name: str, values: Iterable[str]) -> str:
    """The keyword that a message offers for this kind of label."""
    places = _STATES | set(map(plain, countries().index))
    if header_kind(name) == "region" or any(plain(value) in places for value in set(values)):
        return "region"
    keyword = name.lower()
    usable = keyword.isidentifier() and not iskeyword(keyword) and keyword not in _TAKEN
    return keyword if usable else "variable"


def listing(choices: list[str]) -> str:
    """The choices as text, up to 300 of them."""
    more = f", and {len(choices) - 300} more" if len(choices) > 300 else ""
    return ", ".join(repr(choice[:80]) for choice in choices[:300]) + more


def _choices(labels: pd.DataFrame, name: str) -> list[str]:
    """The labels to offer. Regions can have a column of codes and one of names; both count."""
    alike = [other for other in labels if header_kind(other) == header_kind(name) == "region"] or [
        name
    ]
    return [label for label in pd.unique(labels[alike].to_numpy().ravel()) if label]


def _is_spelt_so(keyword: str, label: str, wanted: Any) -> bool:
    """The exact spelling comes first: Munster is not Münster, nor lx Lx. A sex may have a code."""
    if keyword == "sex":
        return label.partition(": ")[2] == str(wanted)
    return keyword not in ("year", "cohort") and label == wanted


def _fits(keyword: str, label: str, wanted: Any) -> bool:
    if keyword == "sex":
        return (sex_of(label) or label) == (sex_of(str(wanted)) or wanted)
    if keyword in ("year", "cohort") and (year := year_of(label)):
        return str(wanted) in (str(year.number), label if not label.isdigit() else None)
    if plain(label) == "lx":
        return False
    names = (label, *label.split(":"), re.sub(r"^\d+ ", "", label))  # after a code, too
    return bool(plain(wanted)) and plain(wanted) in map(plain, names)


def _means_the_same(keyword: str, label: str, wanted: Any) -> bool:
    """variable="qx" also finds nqx, and "Probability of dying"."""
    return keyword == "variable" and meaning_of(label) == wanted


def choose_sheets(
    grids: Sheets, sheet: Any, select: dict[str, Any], declared: Declared
) -> dict[str, str | None]:
    """The sheets to read, each with its sex if a pair of them is named like "Bayern weiblich".

    A region that has picked such a pair is taken out of `select`.
    """
    titles = list(grids)
    if not titles:
        raise ValueError("It has no sheet with cells.")
    if sheet is not None:
        return {_named(titles, sheet): None}
    if len(titles) == 1:
        return {titles[0]: None}
    if len(pair := _of_region(titles, str(select.get("region", "")))) > 1:
        select.pop("region", None)
        wanted = sex_of(str(select.get("sex", "")))
        return {title: sex for title, sex in pair.items() if sex == wanted} or pair
    tables = [title for title in titles if _has_table(grids[title](), declared)]
    if len(tables) > 1:
        regions = [rest for sex, rest in map(split_sex, titles) if sex == "male" and rest]
        both = f", or both sexes with region={regions[0]!r}" if regions else ""
        raise SeveralTables("sheet", tables, both)
    return dict.fromkeys(tables or titles[:1])


def _named(titles: list[str], sheet: Any) -> str:
    for title in titles:
        if title.strip().lower() == str(sheet).strip().lower():
            return title
    advice = "It is text" if titles == [""] else f"Choose from {listing(titles)}"
    raise ValueError(f"It has no sheet {sheet!r}. {advice}.")


def _of_region(titles: list[str], region: str) -> dict[str, str | None]:
    split = {title: split_sex(title) for title in titles}
    return {
        title: sex for title, (sex, rest) in split.items() if sex and plain(rest) == plain(region)
    }


def _has_table(grid: Grid, declared: Declared) -> bool:
    try:
        recognise_source(grid)
        find_layout(grid, declared)
    except ValueError as error:
        return not isinstance(error, NoTable) and declared.age_column is None
    return True
