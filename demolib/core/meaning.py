"""What a column holds, going by its name: death rates, probabilities of dying, survivors, ..."""

import re
from functools import lru_cache

from demolib.core.names import plain

_SYMBOL = (  # qx, nqx, 5qx, q(x), q_x, or qx_female
    r"(?:^|[\W_])(?:[nN]|\d\d?)?[ _]?([mqpldteaMQPLDTE])[ _]?(?:[xX]|\(x(?:, ?[nt])?\))"
    r"[fmw]?(?![a-z])"
)
# Each is searched for in the letters of a name, without accents.
_WORDS = {
    "px": r"survivalprob|prob\w{0,12}(surv|sopravviv|superviv)|berlebenswahrsch|overlevingskans",
    "qx": r"prob\w{0,12}(death|dying|deces|mort|morrer|muerte)|(death|mortality|dying)prob"
    r"|sterbewahrsch|sterftekans|quotients?demortalit|riesgodemuerte|dodsrisk|d.dssann?syn",
    "lx": r"survivor|survivant|berlebende|sopravviventi|supervivientes|leftalive|numbersurviving",
    "mx": r"(death|mortality)rate|sterbe(rate|ziffer)|(tauxde|tassodi|tasade)mortali",
    "dx": r"^(numberof)?(deaths|gestorbene|sterbefalle|deces|decessi|defunciones)",
}


@lru_cache(10_000)
def meaning_of(name: str) -> str | None:
    """The column of a life table that this name stands for, if any.

    Examples
    --------
    >>> [meaning_of(name) for name in ("nqx", "5Lx", "l(x)", "Probability of dying", "female")]
    ['qx', 'Lx', 'lx', 'qx', None]
    """
    return next(iter(meanings_in(name)), None)


def meanings_in(text: str) -> list[str]:
    """All the columns that a text names, those by symbol first."""
    letters = re.findall(_SYMBOL, text) + re.findall(r"^\d?(q)$", text)
    symbols = [each if each in "lL" else each.lower().replace("t", "T") for each in letters]
    words = plain(text, digits=False)
    return [f"{each}x" for each in symbols] + [c for c in _WORDS if re.search(_WORDS[c], words)]
