"""Each student's own country and years, drawn from her id and the secret of the course."""

import hmac
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from demolib.data.countries import countries

Drawn = dict[str, Any]


def drawable() -> list[str]:
    """The countries that a student can be given."""
    return list(countries().index)


def draw_country(secret: bytes, student: str, others: Iterable[Drawn]) -> str:
    """One of the countries that the fewest others have, so none is shared in a class of 187."""
    taken = Counter(other["country"] for other in others)
    return min(drawable(), key=lambda name: (taken[name], _hash(secret, student, name)))


def draw_year(
    secret: bytes, student: str, sheet: str, years: range, taken: Iterable[int] = ()
) -> int:
    """One of the years. Where others have her country, it is far from those that they have."""
    taken, far = list(taken), len(years) // 2

    def distance(year: int) -> int:
        return min((abs(year - other) for other in taken), default=far)

    return min(years, key=lambda y: (-min(distance(y), far), _hash(secret, student, sheet, str(y))))


def draw_value(secret: bytes, student: str, sheet: str, name: str, choices: Sequence[Any]) -> Any:
    """One of the choices for a value in her personal questions."""
    return min(choices, key=lambda choice: _hash(secret, student, sheet, name, str(choice)))


def _hash(secret: bytes, *words: str) -> bytes:
    return hmac.digest(secret, "\n".join(words).encode(), "sha256")
