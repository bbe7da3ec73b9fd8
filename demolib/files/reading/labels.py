"""The other labels of a table: years, sexes, and what a column's header says that it holds."""

import re
from functools import lru_cache
from typing import NamedTuple

from demolib.core.names import plain
from demolib.files.reading.grid import Cell, text_of

# Each is matched against the letters of a header alone.
HEADERS = {
    "age": r"(mothers|maternal|vollendetes|lebens)?(ages?|alter)"
    r"(s?(grp|groups?|class|interval|band|gruppen?|jahre?|klassen?))?"
    r"(x|(in)?(completed)?(years|jahren?)|ofmother|dermutter|am|von.*|from.*)?|x",
    "year": r"(calendar|kalender|berichts|reference)?(years?|jahre?|date|datum)|time(period)?"
    r"|period|zeit(raum)?|stichtag",
    "cohort": r"(birth|geburts)?(cohort|kohorte|jahrgang)|geburtsjahr|yearofbirth",
    "sex": r"sex|gender|geschlecht",
    "variable": r"variable|indicator|indikator|measure|merkmal",
    "region": r"geo.*|region.*|country.*|area|location|state|(bundes)?land|gebiet|kreis|gemeinde",
    "code": r".*(code|id|flag|schl.{1,2}ssel)|index|n[or]|lfdnr|ags|nuts|notes?|unnamed"
    r"|(alter)?bis(unter)?|ageto",
}
_SEXES = {
    "female": r"females?|wom[ae]n|girls|weiblich|weibl|frauen|m.{1,3}dchen",
    "male": r"males?|m[ae]n|boys|m.{1,3}nnlich|m.{1,3}nnl|m.{1,3}nner|jungen",
    "total": r"total|both( sexes)?|all|insgesamt|insg|gesamt|zusammen|summe"
    r"|beide( geschlechter)?|grand total|gesamtergebnis",
}
_LETTERS = {"f": "female", "w": "female", "m": "male", "t": "total", "i": "total"}
_YEAR = r"(1[5-9][0-9][0-9]|2[0-2][0-9][0-9])"
_MARK = r"\s*[*¹²³⁾]+|\s+[\da-z]\)|\s*\(\w\)|(?<=\d{4}) ?[pre]"  # a footnote, or "provisional"


class Year(NamedTuple):
    """A calendar year, and how it was derived from its label if that is worth a note."""

    number: int
    note: str = ""


NEW_YEAR = "A count on 31 December is given as that of the next 1 January."
PERIOD = "A period of several years is labelled with its middle year."
OLD_BORDERS = "Where the territory changed, the figures are those for the new one."


@lru_cache(10_000)
def header_kind(header: Cell) -> str | None:
    """Which of `HEADERS` this is."""
    letters = plain(text_of(header), digits=False)
    if letters == "x" and re.search(r"\d{4}", str(header)):
        return None  # R writes the year 2020 as X2020
    return next((kind for kind, names in HEADERS.items() if re.fullmatch(names, letters)), None)


@lru_cache(10_000)
def year_of(label: str) -> Year | None:
    """The year of a label such as 1959, 1959+, 31.12.2020 or 2022/24."""
    text = re.sub(rf"({_MARK}|[ T]00:00(:00)?|[.,]0)$|^[XY](?=\d{{4}}$)", "", label)
    text = re.sub(r"(?i)^31\.? ?de[cz][a-z]*\.? ?", "31.12.", text)
    text = re.sub(r"(?i)^0?1\.? ?jan[a-z]*\.? ?", "1.1.", text)
    if found := re.fullmatch(rf"{_YEAR}([+-]?)", text):
        return Year(int(found[1]), OLD_BORDERS if found[2] == "-" else "")
    if found := re.fullmatch(rf"{_YEAR} ?[-–/] ?([0-9]{{2}}|{_YEAR})", text):
        first = int(found[1])
        return Year(first + (int(found[2]) - first) % 100 // 2, PERIOD)
    day = r"([0-9]{1,2})[-./] ?([0-9]{1,2})"
    if found := re.fullmatch(rf"{day}[-./] ?{_YEAR}", text) or re.fullmatch(
        rf"{_YEAR}[-/]{day}", text
    ):
        *parts, number = sorted(map(int, found.groups()))
        return Year(number + 1, NEW_YEAR) if parts == [12, 31] else Year(number)
    return None


def split_year(header: str) -> tuple[str, str]:
    """The one year or date in a header such as "female_2020", and the rest of it."""
    day = r"(?:\d\d?\.\d\d?\.|31\.? ?de[cz][a-z]*\.? ?)?"
    found = list(re.finditer(rf"(?i)(?<!\d){day}{_YEAR}(?:-\d\d-\d\d|[-/]\d\d)?(?!\d)", header))
    if len(found) != 1:
        return "", header
    rest = f"{header[: found[0].start()]} {header[found[0].end() :]}".strip(" _.,-")
    return found[0][0], " ".join(rest.split())


@lru_cache(10_000)
def sex_of(label: str) -> str | None:
    """female, male or total, for a label that says nothing else."""
    text = label.lower().partition(":")[0].strip(" .*")
    named = (sex for sex, words in _SEXES.items() if re.fullmatch(words, text))
    return next(named, _LETTERS.get(text))


def split_sex(label: str) -> tuple[str | None, str]:
    """The one sex that a header such as "Deaths, women" names, and the rest of it."""
    words = re.findall(r"[^\s_,;:()./-]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    named = [word for word in words if sex_of(word)]
    if len(named) != 1:
        return sex_of(label), "" if sex_of(label) else label
    return sex_of(named[0]), " ".join(w for w in words if w != named[0] and w.lower() != "sexes")


def life_table_column(header: str) -> str | None:
    """qx for "q(x)", "n q x" or "Sterbewahrscheinlichkeit [q(x)]"."""
    found = re.fullmatch(r"(?:.*\[)?n? ?([mqpldLTea])(?: x| ?\(x\))\]?", header)
    return f"{found[1]}x" if found else None
