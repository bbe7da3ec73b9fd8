"""Picking one region or variable out of a file that has several."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from demolib.core.names import did_you_mean, plain
from demolib.data.countries import countries
from demolib.files.reading.labels import header_kind, sex_of, year_of
from demolib.files.reading.layout import Layout

KEYS = ("year", "cohort", "age", "sex", "variable")
_STATES = {"bayern", "berlin", "bremen", "hamburg", "hessen", "sachsen", "saarland", "deutschland"}


def select(layout: Layout, keyword: str, wanted: Any) -> Layout:
    """Keep the rows or columns with this label. `region` and `variable` look among all labels."""
    everywhere = [(i, name) for i, labels in enumerate(layout) for name in labels]
    places = [(i, name) for i, name in everywhere if plain(name) == plain(keyword)]
    if keyword in ("region", "variable"):
        places += [(i, name) for i, name in everywhere if name not in KEYS[:4]]
        places.sort(key=lambda place: header_kind(place[1]) != keyword)
    if not places:
        names = {keyword_for(name, layout[i][name]) for i, name in everywhere if name != "age"}
        raise ValueError(
            f"It has no labels for {keyword}=. You can choose by {listing(sorted(names))}."
        )
    for i, name in places:
        labels = layout[i][name]
        if fitting := [label for label in labels.unique() if _fits(keyword, label, wanted)]:
            fitting = [wanted] if wanted in fitting else fitting  # Munster is not Münster
            return layout._replace(**{layout._fields[i]: layout[i][labels.isin(fitting)]})
    varied = [(i, name) for i, name in places if layout[i][name].nunique() > 1] or places
    choices = _choices(layout[varied[0][0]], varied[0][1])
    hint = "" if keyword == "year" else did_you_mean(wanted, choices)
    raise ValueError(f"It has no {keyword} {wanted!r}.{hint} Choose from {listing(choices)}.")


def insist_on_one(labels: pd.DataFrame) -> None:
    """Ask for a choice if there are several regions, or several rows for one age and year."""
    keys = [name for name in KEYS if name in labels]
    twice = labels[labels.duplicated(keys, keep=False)] if keys else labels
    others = [name for name in labels if name not in keys and header_kind(name) != "code"]
    regions = [
        name for name in others if header_kind(name) == "region" and labels[name].nunique() > 1
    ]
    others += [name for name in labels if header_kind(name) == "code"]
    distinct = len(twice.drop_duplicates(keys)) if keys else 0

    def tells_apart(name: str) -> bool:
        return twice[name].nunique() > 1 and len(twice.drop_duplicates([*keys, name])) > distinct

    varied = list(filter(tells_apart, others))
    for name in (regions or varied)[:1]:
        ask_for(keyword_for(name, labels[name]), _choices(labels, name))


def ask_for(keyword: str, choices: list[str], otherwise: str = "") -> None:
    """Raise the error that lists the choices."""
    raise ValueError(
        f"It holds several tables. Choose one, as in {keyword}={choices[0]!r}{otherwise}. "
        f"The choices are {listing(choices)}."
    )


def keyword_for(name: str, values: Iterable[str]) -> str:
    """The keyword that a message offers for this kind of label."""
    places = _STATES | set(map(plain, countries().index))
    if header_kind(name) == "region" or any(plain(value) in places for value in set(values)):
        return "region"
    return name.lower() if name.isidentifier() and name != "section" else "variable"


def listing(choices: list[str]) -> str:
    """All of them, within reason."""
    more = f", and {len(choices) - 300} more" if len(choices) > 300 else ""
    return ", ".join(repr(choice[:80]) for choice in choices[:300]) + more


def _choices(labels: pd.DataFrame, name: str) -> list[str]:
    """Eurostat follows a column of codes with one of their names. Both can be chosen."""
    alike = [other for other in labels if header_kind(other) == header_kind(name) == "region"] or [
        name
    ]
    return [label for label in pd.unique(labels[alike].to_numpy().ravel()) if label]


def _fits(keyword: str, label: str, wanted: Any) -> bool:
    if keyword == "sex":
        return (sex_of(label) or label) == (sex_of(str(wanted)) or wanted)
    if keyword in ("year", "cohort") and (year := year_of(label)):
        return str(wanted) in (str(year.number), label if not label.isdigit() else None)
    if label in ("lx", "Lx"):  # two different columns of a life table
        return label == wanted
    return plain(wanted) in map(plain, (label, *label.split(":"))) and label != ""
