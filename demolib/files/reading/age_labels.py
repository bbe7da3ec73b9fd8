"""Age groups as offices and people write them, and as Excel mangles them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from math import inf
from typing import NamedTuple

OLDEST = 130


class Group(NamedTuple):
    """The ages from `start` to under `end`. A bare number does not tell its end."""

    start: int
    end: float | None = None
    soft: bool = False
    """Whether the label leaves it to the neighbours if its limit is included, as "0-5" does."""


TOTAL, UNKNOWN, THE_REST = Group(-1), Group(-2), Group(-3, inf)

_FILLER = r"\b(aged?|alter|im|von|from|years?|yrs?|old|jahren?|jahr|j|of)\b\.?"
_YEAR_OLDS = r"[- ]*(j.{1,3}hrige?[nr]?|year[- ]olds?)"
_TOTAL = (
    r"(total|insgesamt|insg\.?|gesamt|zusammen|summe|sum|all|alle|gesamtsumme|t)( .*)?"
    r"|\D* (total|insgesamt|gesamt|zusammen)|sub-?total|zwischensumme|(gesamt|teil)?ergebnis"
)
_UNKNOWN = (
    r"unk|n/?a|[ok]\. ?a\.|missing"
    r"|.*(unknown|unbekannt|not (stated|known|reported)|unspecified|(ohne|keine) (alters)?angabe).*"
)
_FOOTNOTE = r"(\s*[*¹²³⁴⁵⁶⁷⁸⁹⁾]+|(?<!,)\s+[\da-z]\)|\s*\([^\d)]*\)|(?<=\S)\s*(\(\d\)|\[\w\]))$"
_ABOVE = (
    r"\+|plus|(und|u\.|and|or|oder|&) ?(mehr|m\.|.{1,3}lter|.{0,3}ber|over|older|above|more|up)"
)
_MONTHS = (
    "jan",
    "feb",
    "m.{1,2}r|mrz",
    "apr",
    "ma[iy]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
)


@lru_cache(10_000)
def group_of(label: str) -> Group | None:
    """What one label says by itself, or None if it is no age.

    Examples
    --------
    >>> [group_of(label)[:2] for label in ("1 bis unter 5", "5-Jährige", "Y_GE85")]
    [(1, 5), (5, 6), (85, inf)]
    """
    text = re.sub("[–—−‐‑]", "-", " ".join(label.lower().lstrip("'*").split())).partition(":")[0]
    text = re.sub(_FOOTNOTE, "", text)
    if re.fullmatch(_TOTAL, text) or re.fullmatch(_UNKNOWN, text):
        return UNKNOWN if re.fullmatch(_UNKNOWN, text) else TOTAL
    if text == "y_open":
        return THE_REST
    coded = text.startswith("y")  # by Eurostat
    text = re.sub(r"^y(?=\d)|^y_", "", text)
    bare = " ".join(re.sub(_FILLER, " ", re.sub(_YEAR_OLDS, " ", text)).split())
    numbers = [int(number) for number in re.findall(r"[0-9]{1,9}", bare)]
    if not numbers or max(numbers) > OLDEST:
        return None
    first, last = numbers[0], numbers[-1]
    shape = re.sub(r"[0-9]+", "#", re.sub(r"^([0-9]+)[.,]0$", r"\1", bare))
    for pattern, group in (
        ("#", Group(first, first + 1 if coded or "hrige" in text else None)),
        ("# ?-", Group(first, first + 1)),  # the Human Fertility Database's "12 or younger"
        ("(unter|under|below|less than|<|lt) ?#", Group(0, last)),
        ("(bis|up to|<=|≤|le) ?#", Group(0, last + 1, soft=True)),
        (r"bis unter #|bis u\. ?#", Group(0, last)),
        (r"\[?# ?(-|bis|to) ?(unter|under|less than|u\.|<) ?#|\[# ?, ?#\)", Group(first, last)),
        (r"# ?(-|bis|to|_|\.\.) ?#", Group(first, last + 1, soft=not coded)),
        (f"# ?({_ABOVE})|(ge|>=|≥|ab) ?#|\\[# ?, ?inf[])]", Group(first, inf)),
        ("(>|over|above|.{1,2}ber) ?#", Group(first, inf, soft=True)),
    ):
        if re.fullmatch(pattern, shape) and (group.end is None or group.start < group.end):
            return group
    return None


@lru_cache(10_000)
def behind_date(label: str) -> frozenset[Group]:
    """The groups that Excel may have turned into this date, as it turns 1-4 into 01. Apr."""
    text, numbers = label.lower().removesuffix(" 00:00:00"), []
    if re.fullmatch(r"[34][0-9]{4}", text):  # a date that was then shown as a number
        text = str(date(1899, 12, 30) + timedelta(int(text)))
    for part in re.split(r"[-./ ]+", text.strip(".")):
        months = (n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(rf"({name})[a-z]*", part))
        numbers.append(int(part) if re.fullmatch("[0-9]{1,4}", part) else next(months, -1))
    named = bool(re.search("[a-z]", text))
    if -1 in numbers or not (len(numbers) == 3 or (len(numbers) == 2 and named)):
        return frozenset()
    pairs = {(a % 100, b % 100) for a in numbers for b in numbers if 1 <= a <= 12 and a < b % 100}
    return frozenset(Group(a, b + 1, soft=True) for a, b in pairs)


def read_groups(labels: Sequence[str]) -> dict[str, Group]:
    """The group of each label, in the light of the others. One that is no age is left out."""
    groups = {label: group for label in labels if (group := group_of(label))}
    ages = [label for label in labels if label not in groups or groups[label].start >= 0]
    groups |= _undo_dates(ages, groups)
    starts = sorted({group.start for group in groups.values()})
    ends = set()
    for label, (start, end, soft) in groups.items():
        if soft and end not in (None, inf):
            following = next((other for other in starts if other > start), None)
            groups[label] = Group(start, following if following == (end or 0) - 1 else end)
        ends.add(groups[label].end)
    for label, (start, _, soft) in groups.items():
        if soft:  # "over 84" follows 80-84, and "over 85" does so, too
            shared = sum(group.start == start for group in groups.values()) > 1
            groups[label] = Group(start + 1 if shared or start + 1 in ends else start, inf)
    return groups


def _undo_dates(labels: list[str], known: dict[str, Group]) -> dict[str, Group]:
    """A run of dates is recovered if exactly one reading joins it to the ages on both sides."""

    def joins(one: Group, other: Group) -> bool:
        end = one.end or one.start + 1
        return other.start == end or (one.soft and other.start == end - 1)

    found: dict[str, Group] = {}
    edges = [-1, *(i for i, label in enumerate(labels) if label in known), len(labels)]
    for before, after in zip(edges, edges[1:], strict=False):
        run = labels[before + 1 : after]
        if not 0 < len(run) <= 12 or not known:
            continue
        neighbours = [known[labels[i]] if 0 <= i < len(labels) else None for i in (before, after)]
        readings = []
        for order in (1, -1):  # from young to old, or from old to young
            first, last = neighbours[::order]
            chains: list[list[Group]] = [[first] if first else []]
            for label in run[::order]:
                chains = [
                    [*c, g] for c in chains for g in behind_date(label) if not c or joins(c[-1], g)
                ]
            readings += [c[-len(run) :][::order] for c in chains if not last or joins(c[-1], last)]
        if len(readings) == 1:
            found |= dict(zip(run, readings[0], strict=True))
    return found
