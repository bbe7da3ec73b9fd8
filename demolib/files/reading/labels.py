"""What a label says: an age, a year, a sex, or, as a header, what its column holds."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from demolib.core.age_labels import behind_date, group_of
from demolib.core.names import plain
from demolib.files.reading.cells import Cell, text_of
from demolib.files.reading.numbers import reads_as_number

# Each is matched against the letters of a header alone, without accents. The first that fits wins.
HEADERS = {
    "age": r"(mothers|maternal|vollendetes|lebens|genaues|exact|(five|single|ten)year)?"
    r"(ages?|alter)(s?(grp|groups?|class|interval|band|gruppen?|jahre?|klassen?))?"
    r"(x|(in)?(completed)?(years|jahren?)|of(the)?mother|dermutter|am|von.*|from.*)?|x"
    r"|((groupe|classe|tranche|grupo|fascia)s?(quinquenal(es)?)?d[ei]?)?"
    r"(ages?|edad(es)?|eta|idade|leeftijd|alder|wiek|ika|vek)"
    r"(simple|revolu.*|exact|de[l]*am[ae]d?re|s?(groep|klasse|grupp)e?n?)?",
    "year": r"(calendar|kalender|berichts|ref|reference|data)?(years?|jahre?|date|datum)"
    r"|time(period|dim)?|period(o|e|en)?|zeit(raum)?|stichtag|annees?|ann?o|jaar|ar|rok|tid|vuosi",
    "cohort": r"(birth|geburts)?(cohort|kohorte|jahrgang)|geburtsjahr|yearofbirth|anneedenaissance",
    "sex": r"sex[eo]?|gender|geschlecht|sesso|geslacht|kj?.nn?|p.ec|pohlavi|sukupuoli",
    "variable": r"variable|indicator|indikator|measure|merkmal",
    "unit": r"(value)?unit|uom|unit(of)?measure|unitmult(iplier)?|scalarfactor|powercode"
    r"|(mass)?einheit",
    "region": r"geo(graph.*|name|label|code|politic.*)?|regio(n.*|s)?|country.*|(ref)?area|entity"
    r"|location(name)?|state|(bundes)?land|gebiet|kreis|gemeinde|territorio|pays|pais|provincias?",
    # What describes a row, and is no number of the table even if it is written in digits
    "code": r".*(code|flag|footnotes?|schl.{1,2}ssel|status|modified)"
    r"|index|n[or]|lfdnr|ags|nuts|notes?|unnamed|(loc|var|sex|age|time|geo|parent|dgu|.*(type|tor|tion|ant|ory|method))?id"
    r"|(alter)?bis(unter)?|ageto|sortorder|midperiod"
    r"|age(grp|group)?(start|end|span|mid)|decimals|coordinate|vector"
    r"|(source|publi|revision|release|edition|version|lastupdate).*",
}
_SEXES = {
    "female": r"females?|wom[ae]n|girls|weiblich|weibl|frau(en)?|m.{1,3}dchen|(sex_)?fmle|femmes?"
    r"|femm?[ei]nin[oe]?|femmin[ae]|donne|mujer(es)?|mulher(es)?|vrouw(en)?|kvin[nd](or|er|a|e)"
    r"|kobiet[ya]|zeny|naiset|filles",
    "male": r"males?|m[ae]n|boys|m.{1,3}nnlich|m.{1,3}nnl|m.{1,3}nner|jungen|mann(en)?|(sex_)?mle"
    r"|hommes?|masculino?|maschio?|uomini|hombres?|varon(es)?|homens|homem|menn|m.nd|mezczyzni"
    r"|muzi|miehet|garcons",
    "total": r"total[et]?( - .*)?|both( sexes)?|all|insgesamt|insg|gesamt|zusammen|summe|_t"
    r"|beide( geschlechter)?|grand total|gesamtergebnis|(sex_)?btsx|ensemble|ambos( sexos)?"
    r"|totaal( mannen en vrouwen)?|i alt|begge kj?.nn?|ogo.em|celkem|yhteensa|all persons|hm",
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
    code, _, name = text_of(header).partition(": ")  # as in "AGE: Age"
    letters = plain(code if code.isupper() and name else text_of(header), digits=False)
    if letters == "x" and re.search(r"\d{4}", str(header)):
        return None  # R writes the year 2020 as X2020
    if re.search(r"[a-z](ID|Id)$|[\W_](?i:id)$", str(header)):  # but Madrid is a place
        return "code"
    return next((kind for kind, names in HEADERS.items() if re.fullmatch(names, letters)), None)


@lru_cache(10_000)
def year_of(label: str) -> Year | None:
    """The year of a label such as 1959, 1959+, 31.12.2020 or 2022/24."""
    text = re.sub(
        rf"({_MARK}|[ T]00:00(:00)?|[.,]0| \[YR\d+\]|JJ00|-?[QK]1|M01)$|^[XY](?=\d{{4}}$)",
        "",
        label,
    )
    text = re.sub(r"(?i)^31\.? ?(de )?d[eéi][cz][a-z]*\.? ?(de )?", "31.12.", text)
    text = re.sub(r"(?i)^0?1(\.|er|°)? ?(de )?(jan|ene|gen)[a-z]*\.? ?(de )?", "1.1.", text)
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
    text = label.lower().partition(":")[0].strip(" .*+")
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    named = (sex for sex, words in _SEXES.items() if re.fullmatch(words, text))
    code, _, name = label.partition(": ")
    return next(named, sex_of(name) if code.isdigit() and name else _LETTERS.get(text))


def spell_out_sexes(labels: Iterable[str], declared: Mapping[str, str]) -> dict[str, str]:
    """New labels, such as "female: M", for the codes that `sex_of` would miss or get wrong.

    M is a man, but beside H it is a woman: hombres and mujeres, or homens and mulheres.
    """
    given, meant = set(labels), {}
    if "H" in given and len(given & {"M", "F"}) == 1:
        meant = {"H": "male", "M": "female"}
    elif "M" in given:
        meant = dict.fromkeys("KZŽ", "female")  # kvinnor, kobiety, ženy
    return {code: f"{sex}: {code}" for code, sex in (meant | {**declared}).items() if code in given}


def split_sex(label: str) -> tuple[str | None, str]:
    """The one sex that a header such as "Deaths, women" names, and the rest of it."""
    if re.fullmatch(r"(female|male|total): \S+|Total - \w+", label):  # a code, or a plain total
        return sex_of(label), ""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|<\d>| d['’]| de ", " ", label)
    words = re.findall(r"[^\s_,;:()./-]+", text)
    named = [word for word in words if sex_of(word)]
    if len(named) == 2 and sex_of(named[0]) == "total" != sex_of(named[1]):  # Total males
        words.remove(named.pop(0))
    if len(named) != 1:
        return sex_of(label), "" if sex_of(label) else label
    return sex_of(named[0]), " ".join(w for w in words if w != named[0] and w.lower() != "sexes")


def life_table_column(header: str) -> str | None:
    """qx for "q(x)", "n q x" or "Sterbewahrscheinlichkeit [q(x)]"."""
    found = re.fullmatch(r"(?:.*\[)?n? ?([mqpldLTea])(?: x| ?\(x\))\]?", header)
    return f"{found[1]}x" if found else None


def may_be_age(text: str) -> bool:
    """Anything that belongs in a column of ages: also a total, or an age turned into a date."""
    return bool(group_of(text) or behind_date(text))


def names_age(text: str) -> bool:
    """An age or a group of ages, but no total."""
    group = group_of(text)
    return group is not None and group.start >= 0


def must_be_age(text: str) -> bool:
    """An age that could be nothing else, such as 1-4."""
    return names_age(text) and not reads_as_number(text)
