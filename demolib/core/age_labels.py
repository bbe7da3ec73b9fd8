"""Age groups as offices and people write them, and as Excel mangles them."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence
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
    """Whether only the other labels can tell if its limit is included, as in "0-5" or "over 64"."""
    open_below: bool = False
    """Whether it names no first age, as "under 20" does."""


TOTAL, UNKNOWN, THE_REST = Group(-1), Group(-2), Group(-3, inf)

# The words are without accents. A pattern such as .{1,3} also takes a broken umlaut.
_FILLER = (
    r"\b(aged?|ages|^(im )?alter|im|von|from|years?|yrs?|old|jahren?|jahr|j|of|ans?|ann[io]"
    r"|anos?|jaar|ar|lata?|rok|let|vuotta|de|di|da|dan|than|als)\b\.?"
)
_YEAR_OLDS = r"[- ]*(j.{1,3}hrige?[nr]?|year[- ]olds?)"
_CODE = r"^(age_?group_)?(years|age|y)(?=_|\d|lt|ge)_?"  # Y15-19, YEARS1-4, AGELT1
_TOTAL = (
    r"(total[et]?|totaal|insgesamt|insg\.?|gesamt|zusammen|summe|sum|all[ae]?|gesamtsumme|_?t"
    r"|ensemble|tous|tutt[ei]|tod[ao]s|ogo.em|razem|celkem|i alt|yhteensa|years?all)( .*)?"
    r"|\D* (total|insgesamt|gesamt|zusammen)|sub-?total|zwischensumme|(gesamt|teil)?ergebnis"
)
_UNKNOWN = (
    r"unk|_u|ns|n/?a|[ok]\. ?a\.|missing"
    r"|.*(unknown|unbekannt|not (stated|known|reported|available)|unspecified|inconnu|onbekend"
    r"|(ohne|keine) (alters)?angabe|non (indicat|declar|precis)|no consta|desconocid|ignorad"
    r"|saknas|ukjent|uoplyst|nieustalon).*"
)
_FOOTNOTE = r"(\s*[*¹²³⁴⁵⁶⁷⁸⁹⁾]+|(?<!,)\s+[\da-z]\)|\s*\([^\d)]*\)|(?<=\S)\s*(\(\d\)|\[\w\]))$"
_AND = r"(_|und|u\.|and|or|oder|&|et|ou|e|ed|y|o|en|och|eller|og|i|a|ja)? ?"
_AND_ABOVE = (
    rf"\+|{_AND}(mehr|m\.|.{{1,3}}lter|.{{0,3}}ber|(der)?over|older|above|more|up|plus|piu|oltre"
    r"|mas|mais|ouder|meer|[ae]ldre|wiecej|vice|yli)"
)
_AND_BELOW = (
    rf"{_AND}(under|less|younger|below|j.{{1,2}}nger|weniger|moins|menos|meno|jonger|yngre)"
)
_UNDER = r"unter|under|below|less|younger|<|lt|moins|men[oe]s|meno|menor(es)?|jonger|ponizej"
_OVER = r">|over|above|more|older|.{1,2}ber|plus|mas|mais|mayor(es)?|oltre|piu|ouder|powyzej"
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
    code, _, name = label.partition(":")
    if name.strip():  # as in "Y15-19: From 15 to 19 years", or "A04: 0-4"
        return group_of(code) or (group_of(name) if " " not in code.strip() else None)
    text = " ".join(html.unescape(code).lower().lstrip("'*").split())
    text = re.sub(r"^\[([^,]+)\]$|^\.+(.*[a-z]{3}.*)", r"\1\2", text)  # [1-4], or an indent of dots
    text = re.sub(_FOOTNOTE, "", re.sub("[–—−‐‑]", "-", text))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    if not text[:1].isdigit() and re.fullmatch(f"{_TOTAL}|{_UNKNOWN}", text):
        return UNKNOWN if re.fullmatch(_UNKNOWN, text) else TOTAL
    if re.fullmatch(rf"- ?\d+ ?{_FILLER}", text):  # "-14 years". Without the word it is negative.
        text = f"{text[1:]} or less"
    if text == "y_open":
        return THE_REST
    by_eurostat = bool(re.match(r"y\d", text))
    bare = re.sub(_FILLER, " ", re.sub(_YEAR_OLDS, " ", re.sub(_CODE, "", text)))
    bare = " ".join(bare.split())
    numbers = [int(number) for number in re.findall(r"[0-9]{1,9}", bare)]
    if not numbers or max(numbers) > OLDEST:
        return None
    first, last = numbers[0], numbers[-1]
    shape = re.sub(r"[0-9]+", "#", re.sub(r"^([0-9]+)[.,]0$", r"\1", bare))
    for pattern, group in (
        ("#", Group(first, first + 1 if by_eurostat or "hrige" in text else None)),
        ("# ?-", Group(first, first + 1)),  # the Human Fertility Database's "12 or younger"
        (rf"(bis )?({_UNDER}) ?#|bis u\. ?#", Group(0, last, open_below=True)),
        ("(bis|up to|fino a|hasta|ate|jusqu'a|<=|≤|le) ?#", Group(0, last + 1, True, True)),
        (f"# ?{_AND_BELOW}", Group(0, last + 1, open_below=True)),
        (rf"\[?# ?((-|bis|to|a) ?({_UNDER}|u\.)|tot) ?#|\[# ?, ?#\)", Group(first, last)),
        (r"# ?(-|bis|to|t|a|t/m|till?|do|_|\.\.) ?#", Group(first, last + 1, not by_eurostat)),
        (f"# ?({_AND_ABOVE})|(ge|>=|≥|ab) ?#|\\[# ?, ?inf[])]", Group(first, inf)),
        (f"({_OVER}) ?#", Group(first, inf, soft=True)),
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
    ranges = [group for group in groups.values() if group.soft and group.end != inf]
    starts = {g.start for g in groups.values() if g.start >= 0 and not (g.soft and g.end == inf)}
    for label, (start, end, soft, open_below) in groups.items():
        if soft and end and end != inf:
            # "0-5" ends before 5 if another group begins there. The last is read like the rest.
            following = min((other for other in starts if other > start), default=None)
            excluded = following == end - 1 if following else _limits_are_excluded(ranges)
            groups[label] = Group(start, end - 1 if excluded else end, False, open_below)
    ends = {group.end or group.start + 1 for group in groups.values()}
    for label, (start, _, soft, _) in groups.items():
        if soft:  # "over 84" follows 80-84, and "over 85" does so, too
            groups[label] = Group(start + 1 if start + 1 in ends else start, inf)
    return groups


def outer_labels(groups: Iterable[Group]) -> tuple[str, ...]:
    """Plain labels for what the first ages do not tell: how the groups begin and end.

    Examples
    --------
    >>> outer_labels(read_groups(["unter 20", "20-40", "40-50"]).values())
    ('under 20', '40 to under 50')
    """
    ordered = sorted((g for g in groups if g.start >= 0), key=lambda g: (g.start, g.end or 0))
    return tuple(
        f"under {g.end:.0f}" if g.open_below else f"{g.start} to under {g.end:.0f}"
        for g in dict.fromkeys(ordered[:1] + ordered[-1:])
        if g.end and g.end < inf
    )


def _limits_are_excluded(ranges: list[Group]) -> bool:
    """Whether the labels run like 15-20, 20-25, and not like 15-19, 20-24."""
    last, *others = sorted(ranges, reverse=True)
    if others:
        return others[0].end == last.start + 1
    width = (last.end or 0) - 1 - last.start
    return last.start % 5 == width % 5 == 0 < width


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
