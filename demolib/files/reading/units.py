"""Units that a file states, so that thousands can be given as single people."""

import re
from functools import lru_cache

CONVERTED = "Numbers that the file states in thousands or millions are given in ones."

_FACTORS = {
    1e3: r"thousands?|tausend|tsd|ths|milliers|migliaia|milhares|(?<=en )miles|miles(?= de )"
    r"|duizend(tallen)?|tusen(tal)?|tys|['’]?000s?|1[ .,']?000s?",
    1e6: r"millions?|millionen|mio|mill|millones|milioni",
}
_BEFORE = r"(?:^|[(\[,;:_-] ?|\b(?:in|en|em|x|w|i) ?)"
_AFTER = r"(?:$|[)\].,;_](?!\d)| (?:of|de|di|per[sz]on|people|einwohner|habitan|inhabitan|[(-]))"
_PER = (
    r"(?:\b(?:per|je|pro|pour|par|por|auf|nearest)|/) ?"
    r"(?:10*(?:[ .,']?000)*\b|thousand|tausend|mil\w*)"
)
_NO_COUNT = (
    r"%|‰|percent|prozent|\brates?\b|ratio\b|share|anteil|quote|ziffer|\bmean\b|median|average"
    r"|expectan|erwartung|density|index"
)
_COUNT = r"anzahl|number|count|persons?|personen|people|units?|jahre|years|nombre|effectifs?|aantal"


@lru_cache(10_000)
def factor_of(text: str) -> float | None:
    """1,000 or a million if a text says so, 1 if it speaks of something that is no count, or None.

    Examples
    --------
    >>> [factor_of(text) for text in ("People (in 1 000)", "Births per 1,000", "Thousand Oaks")]
    [1000.0, 1.0, None]
    """
    text = " ".join(text.lower().split())
    rest, is_per = re.subn(_PER, " ", text)
    for factor, words in _FACTORS.items():
        if re.search(rf"{_BEFORE}(?<!\d[.,])(?:{words}){_AFTER}", rest.strip()):
            return factor
    return 1.0 if is_per or re.search(_NO_COUNT, text) else None


def is_unit(text: str) -> bool:
    """Whether a text is a unit and nothing else."""
    units = "|".join([_COUNT, "-|%|‰|percent|prozent|ziffer", *_FACTORS.values()])
    return bool(re.fullmatch(rf"\(?(in |en |w |x ?)?({units})\.?( ({_COUNT}))?\)?", text.lower()))
