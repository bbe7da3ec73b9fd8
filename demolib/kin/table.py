"""The one table that defines every kind of relative."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

from demolib.ages import FEMALE, MALE


class Link(NamedTuple):
    """One step through a family tree: up to a parent or down to a child, of one sex or either."""

    up: bool
    sexes: tuple[int, ...]


MOTHER, FATHER, PARENT = Link(True, (FEMALE,)), Link(True, (MALE,)), Link(True, (FEMALE, MALE))
DAUGHTER, SON, CHILD = Link(False, (FEMALE,)), Link(False, (MALE,)), Link(False, (FEMALE, MALE))

Route = tuple[Link, ...]

# The way from ego to the relative.
KIN: dict[str, Route] = {
    "children": (CHILD,),
    "daughters": (DAUGHTER,),
    "sons": (SON,),
    "grandchildren": (CHILD, CHILD),
    "granddaughters": (CHILD, DAUGHTER),
    "grandsons": (CHILD, SON),
    "parents": (PARENT,),
    "mother": (MOTHER,),
    "father": (FATHER,),
    "grandparents": (PARENT, PARENT),
    "grandmothers": (PARENT, MOTHER),
    "grandfathers": (PARENT, FATHER),
    "maternal_grandmother": (MOTHER, MOTHER),
    "maternal_grandfather": (MOTHER, FATHER),
    "paternal_grandmother": (FATHER, MOTHER),
    "paternal_grandfather": (FATHER, FATHER),
}


def read_kin(kin: str | Iterable[str] | None) -> list[str]:
    """Check the name of a relative, or several. None stands for all of them."""
    if kin is None:
        return list(KIN)
    names = list(kin) if isinstance(kin, Iterable) and not isinstance(kin, str) else [kin]
    if not names:
        raise ValueError("kin is empty. Name a relative, such as 'children'.")
    for name in names:
        if not isinstance(name, str) or name not in KIN:
            near = difflib.get_close_matches(str(name).lower(), KIN, 1)
            suggestion = f" Did you mean {near[0]!r}?" if near else ""
            raise ValueError(
                f"There is no relative called {name!r}.{suggestion} Choose from {', '.join(KIN)}."
            )
    return list(dict.fromkeys(names))
