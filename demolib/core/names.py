"""Comparing names as people type them, and suggesting the one that was meant."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping


def plain(name: object, *, digits: bool = True) -> str:
    """The name without capitals, accents, spaces or punctuation.

    Examples
    --------
    >>> plain("Côte d'Ivoire"), plain("Age (2020)", digits=False)
    ('cotedivoire', 'age')
    """
    text = unicodedata.normalize("NFKD", str(name)).casefold()
    return "".join(filter(str.isalnum if digits else str.isalpha, text))


def similar(word: object, known: Iterable[str]) -> list[str]:
    """The known names that are spelt nearly like `word`, the nearest first."""
    by_plain = {plain(name): name for name in known}
    return [by_plain[name] for name in difflib.get_close_matches(plain(word), by_plain, 3, 0.7)]


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence to add to an error, with a space before it, or "" if no name is near.

    `known` may also be a dictionary from each spelling to the name that should be suggested.

    Examples
    --------
    >>> did_you_mean("Korea", ["Kenya", "South Korea", "North Korea"])
    " Did you mean 'South Korea' or 'North Korea'?"
    """
    names = known if isinstance(known, Mapping) else {name: name for name in known}
    longer = [name for name in names if len(plain(word)) > 3 and plain(word) in plain(name)]
    near = list(dict.fromkeys(names[name] for name in [*similar(word, names), *longer]))[:4]
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""
