"""Numbers with either decimal mark and any mark between thousands. Nothing is guessed."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import inf, isfinite, nan

from demolib.files.reading.cells import Cell, text_of

MISSING = {"", ".", "..", "...", "…", ":", "-", "–", "—", "x", "/", "?", "na", "n/a", "n.a."}
MISSING |= {"nan", "null", "none", "#n/a", "#nv", "#div/0!", "k.a."}
_FLAG = re.compile(r"( +[bcdefinprsuz]{1,4}| *@[A-Z]| *\*+| +\d\))+$")  # Eurostat's, and footnotes
# Most cells: digits, with decimals that cannot be taken for thousands.
_PLAIN = re.compile(r"[0-9]{1,20}(\.([0-9]{1,2}|[0-9]{4,20}))?")
_FORMS = {
    mark: re.compile(
        r"(?:([-+]) ?)?([0-9]*|[1-9][0-9]{0,2}"
        rf"(?P<between>[{other}'’ ])[0-9]{{3}}(?:(?P=between)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<decimals>[0-9]*))?(?P<power>e[-+]?[0-9]{{1,3}})?(?P<percent> ?%)?"
    )
    for mark, other in (".,", ",.")
}


def readings(cell: Cell) -> tuple[float | None, float | None]:
    """Its value with a decimal point and with a decimal comma; None where it has none.

    Examples
    --------
    >>> readings("1.234"), readings("1 234,5 p"), readings("twelve")
    ((1.234, 1234.0), (None, 1234.5), (None, None))
    """
    if not isinstance(cell, str):
        return (cell, cell) if isinstance(cell, float) else (None, None)
    if _PLAIN.fullmatch(cell):
        return float(cell), None if "." in cell else float(cell)
    return _untidy(cell)


@lru_cache(1000)
def _untidy(cell: str) -> tuple[float | None, float | None]:
    text = _FLAG.sub("", " ".join(cell[:60].split())).replace("−", "-").lower()
    if text in MISSING:
        return nan, nan
    if text == "inf":  # the width of the open group in a life table
        return inf, inf
    point, comma = (_value(_FORMS[mark].fullmatch(text)) for mark in ".,")
    return (point, comma) if len(cell) <= 60 else (None, None)


def _value(found: re.Match[str] | None) -> float | None:
    if not found or not (found[2] or found["decimals"]):
        return None
    digits = re.sub(r"\D", "", found[2])
    value = float(f"{found[1] or ''}{digits or 0}.{found['decimals'] or 0}{found['power'] or ''}")
    return (value / 100 if found["percent"] else value) if isfinite(value) else None


def reads_as_number(cell: Cell) -> bool:
    """Whether it is a number in some reading, and no sign for a missing one."""
    return any(value is not None and value == value for value in readings(cell))


def is_missing(cell: Cell) -> bool:
    """Whether it is empty, or a sign for a missing number."""
    point, _ = readings(cell)
    return point != point


def marks_in(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some of these cells leave no doubt about."""
    sure = {(point is None, comma is None) for point, comma in map(readings, cells)}
    return {mark for mark, sign in ((".", (False, True)), (",", (True, False))) if sign in sure}


def read_numbers(
    cells: list[Cell], marks: set[str], decimal: str | None, place: Callable[[int], str]
) -> list[float]:
    """One column. `marks` are its own or else the file's. `place` names a cell for a message."""
    own = {decimal} if decimal else marks
    by_comma = own == {","}
    values = []
    for i, cell in enumerate(cells):
        point, comma = readings(cell)
        value = comma if by_comma else point
        if point is None and comma is None:
            raise ValueError(f"{place(i)} holds {text_of(cell)[:60]!r}, which is not a number.")
        if value is None:
            mixed = "its column also has decimal points. Use one decimal mark throughout"
            reason = f"you gave decimal={decimal!r}" if decimal else mixed
            raise ValueError(f"{place(i)} holds {cell!r}, but {reason}.")
        if len(own) != 1 and comma is not None and point != comma and point == point:
            raise ValueError(
                f"{place(i)} holds {cell!r}, which can mean {point:g} or {comma:g}. Say which mark "
                'comes before the decimals: decimal="." or decimal=",".'
            )
        values.append(value)
    return values
