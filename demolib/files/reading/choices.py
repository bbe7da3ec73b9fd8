"""Picking one region or variable out of a file that has several."""

import difflib
from collections.abc import Iterable
from typing import Any

import pandas as pd

from demolib.data.countries import countries
from demolib.files.reading.labels import kind_of, sex_of, year_of
from demolib.files.reading.layout import Layout

KEYS = ("year", "cohort", "age", "sex", "variable")
_STATES = {"bayern", "berlin", "bremen", "hamburg", "hessen", "sachsen", "saarland", "deutschland"}


def select(layout: Layout, keyword: str, wanted: Any) -> Layout:
    """Keep the rows or columns with this label. `region` and `variable` look among all labels."""
    everywhere = [(i, name) for i, labels in enumerate(layout) for name in labels]
    places = [(i, name) for i, name in everywhere if _plain(name) == _plain(keyword)]
    if keyword in ("region", "variable"):
        places += [(i, name) for i, name in everywhere if name not in KEYS[:4]]
        places.sort(key=lambda place: kind_of(place[1]) != keyword)
    if not places:
        names = {keyword_for(name, layout[i][name]) for i, name in everywhere if name != "age"}
        raise ValueError(
            f"It has no labels for {keyword}=. You can choose by {listing(sorted(names))}."
        )
    for i, name in places:
        labels = layout[i][name]
        if fitting := [label for label in labels.unique() if _fits(keyword, label, wanted)]:
            return layout._replace(**{layout._fields[i]: layout[i][labels.isin(fitting)]})
    varied = [(i, name) for i, name in places if layout[i][name].nunique() > 1] or places
    choices = _choices(layout[varied[0][0]], varied[0][1])
    near = difflib.get_close_matches(str(wanted), choices, 1) + [
        c for c in choices if _plain(wanted) in _plain(c)
    ]
    hint = f" Did you mean {near[0]!r}?" if near and keyword != "year" else ""
    raise ValueError(f"It has no {keyword} {wanted!r}.{hint} Choose from {listing(choices)}.")


def insist_on_one(labels: pd.DataFrame) -> None:
    """Ask for a choice if there are several regions, or several rows for one age and year."""
    keys = [name for name in KEYS if name in labels]
    twice = labels[labels.duplicated(keys, keep=False)] if keys else labels
    others = [name for name in labels if name not in keys and kind_of(name) != "code"]
    regions = [name for name in others if kind_of(name) == "region" and labels[name].nunique() > 1]
    others += [name for name in labels if kind_of(name) == "code"]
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
    places = _STATES | set(map(_plain, countries().index))
    if kind_of(name) == "region" or any(_plain(value) in places for value in set(values)):
        return "region"
    return name.lower() if name.isidentifier() and name != "section" else "variable"


def listing(choices: list[str]) -> str:
    """All of them, within reason."""
    more = f", and {len(choices) - 300} more" if len(choices) > 300 else ""
    return ", ".join(repr(choice[:80]) for choice in choices[:300]) + more


def _choices(labels: pd.DataFrame, name: str) -> list[str]:
    """Eurostat follows a column of codes with one of their names. Both can be chosen."""
    alike = [other for other in labels if kind_of(other) == kind_of(name) == "region"] or [name]
    return [label for label in pd.unique(labels[alike].to_numpy().ravel()) if label]


def _fits(keyword: str, label: str, wanted: Any) -> bool:
    if keyword == "sex":
        return (sex_of(label) or label) == (sex_of(str(wanted)) or wanted)
    if keyword in ("year", "cohort") and (year := year_of(label)):
        return str(wanted) in (str(year.number), label if not label.isdigit() else None)
    return _plain(wanted) in map(_plain, (label, *label.split(":"))) and label != ""


def _plain(text: Any) -> str:
    """Without case or punctuation; but lx and Lx are two columns of a life table."""
    text = str(text)
    return text if text in ("lx", "Lx") else "".join(filter(str.isalnum, text.casefold()))
