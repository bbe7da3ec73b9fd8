"""The wording that all explanations share."""

import json
from collections.abc import Iterable
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demolib.core.names import similar
from demolib.demography import Demography


class Advice(NamedTuple):
    """What probably went wrong, and what to do about it."""

    cause: str
    cure: str = ""

    def __str__(self) -> str:
        return " ".join(self).strip()


def written(label: Any) -> str:
    """A label as she would type it."""
    return json.dumps(label, ensure_ascii=False) if isinstance(label, str) else str(label)


def listed(labels: Iterable[Any]) -> str:
    """Some labels, with a gap in the middle if there are many."""
    texts = [written(label) for label in labels]
    if len(texts) > 10 or (len(texts) > 5 and all(text.isdigit() for text in texts)):
        texts = [*texts[:3], "…", texts[-1]]
    return ", ".join(texts)


def nearest(word: Any, known: Iterable[Any]) -> str | None:
    """The known word that she may have meant, whatever its capitals."""
    by_case = {name.lower(): name for name in known if isinstance(name, str) and name != word}
    word = str(word).lower()
    sex = {"women": "female", "men": "male", "female": "women", "male": "men"}.get(word)
    if word in by_case or sex:  # men and women are near in their letters only
        return by_case.get(word) or by_case.get(sex or "")
    return next(iter(similar(word, by_case.values())), None)


def in_words(value: Any) -> str:
    """What a value is, in a beginner's words."""
    if isinstance(value, pd.Series | pd.DataFrame):
        rows = f"{len(value)} rows" + (f" by {levels(value)}" if all(value.index.names) else "")
        return f"a {'column' if value.ndim == 1 else 'table'} of {rows}"
    if isinstance(value, np.ndarray | list | tuple | pd.Index):
        size = " by ".join(map(str, getattr(value, "shape", [len(value)])))
        return f"{'a list' if isinstance(value, list | tuple) else 'an array'} of {size} values"
    plain = {bool: "a yes or no", Number: "a single number", str: "text", dict: "a dictionary"}
    words = [word for kind, word in plain.items() if isinstance(value, kind)]
    return words[0] if words else "a function" if callable(value) else f"a {type(value).__name__}"


def attributes_of(thing: Any) -> list[str]:
    """The public names that can follow a dot after this value, with its fields first."""
    names = [*getattr(thing, "_fields", ()), *getattr(thing, "__dict__", ()), *dir(thing)]
    if isinstance(thing, Demography):
        names = ["population", "mortality", "fertility", "migration", "balance", *names]
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def pick_a_part(text: str, thing: Any) -> str:
    """The cure for a result of demolib that holds several things."""
    parts = [n for n in attributes_of(thing) if not callable(getattr(type(thing), n, None))]
    return f"Pick one of its parts: {', '.join(f'{text}.{name}' for name in parts[:5])}."


def levels(table: pd.Series | pd.DataFrame) -> str:
    """What the rows are labelled by, as in "year and age"."""
    return joined([str(name or "label") for name in table.index.names])


def joined(words: list[str]) -> str:
    """The words as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
