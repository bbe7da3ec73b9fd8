"""The one table that defines every kind of relative."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from demolib.core.ages import FEMALE, MALE
from demolib.core.names import did_you_mean

BOTH = (FEMALE, MALE)
MOST_STEPS = 5


class Link(NamedTuple):
    """One step through a family tree, to a person of one sex or of either.

    It goes up to a parent, down to a child, or sideways to another child of the same mother.
    """

    step: Literal["up", "down", "older", "younger", "side", "any"]
    sexes: tuple[int, ...]


def _by_sex(step: Literal["up", "down", "older", "younger", "side"]) -> list[Link]:
    return [Link(step, (FEMALE,)), Link(step, (MALE,)), Link(step, BOTH)]


MOTHER, FATHER, PARENT = _by_sex("up")
DAUGHTER, SON, CHILD = _by_sex("down")
SISTER, BROTHER, SIBLING = _by_sex("side")

Route = tuple[Link, ...]

# The way from ego to the relative.
KIN: dict[str, Route] = {
    "children": (CHILD,),
    "daughters": (DAUGHTER,),
    "sons": (SON,),
    "grandchildren": (CHILD, CHILD),
    "granddaughters": (CHILD, DAUGHTER),
    "grandsons": (CHILD, SON),
    "great_grandchildren": (CHILD, CHILD, CHILD),
    "great_granddaughters": (CHILD, CHILD, DAUGHTER),
    "great_grandsons": (CHILD, CHILD, SON),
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
    "great_grandparents": (PARENT, PARENT, PARENT),
    "great_grandmothers": (PARENT, PARENT, MOTHER),
    "great_grandfathers": (PARENT, PARENT, FATHER),
    "siblings": (SIBLING,),
    "sisters": (SISTER,),
    "brothers": (BROTHER,),
    "older_siblings": (Link("older", BOTH),),
    "older_sisters": (Link("older", (FEMALE,)),),
    "older_brothers": (Link("older", (MALE,)),),
    "younger_siblings": (Link("younger", BOTH),),
    "younger_sisters": (Link("younger", (FEMALE,)),),
    "younger_brothers": (Link("younger", (MALE,)),),
    "nieces_and_nephews": (SIBLING, CHILD),
    "nieces": (SIBLING, DAUGHTER),
    "nephews": (SIBLING, SON),
    "aunts_and_uncles": (PARENT, SIBLING),
    "aunts": (PARENT, SISTER),
    "uncles": (PARENT, BROTHER),
    "cousins": (PARENT, SIBLING, CHILD),
    "female_cousins": (PARENT, SIBLING, DAUGHTER),
    "male_cousins": (PARENT, SIBLING, SON),
}


# Everyone in the table, once. The other names are parts of these.
EVERYONE = tuple(r for r in KIN.values() if all(link in (PARENT, CHILD, SIBLING) for link in r))
RELATIVES: Route = (Link("any", BOTH),)


def parts_of(name: str) -> tuple[Route, ...]:
    """The route of a name, or all those that make up "relatives"."""
    return EVERYONE if name == "relatives" else (route_to(name),)


def route_to(name: str) -> Route:
    """The route of a name in the table, or of one such as "up3_down3", the second cousins.

    That is Atkins's scheme: so many generations up to a common ancestor, and so many down again.
    """
    if isinstance(name, str) and name in KIN:
        return KIN[name]
    if isinstance(name, str) and (steps := re.fullmatch(r"up([0-9]+)_down([0-9]+)", name)):
        up, down = int(steps[1]), int(steps[2])
        if not 0 < max(up, down) <= MOST_STEPS:
            raise ValueError(f"{name!r} must go from 1 to {MOST_STEPS} steps up, down or each way.")
        if up and down:
            return (*[PARENT] * (up - 1), SIBLING, *[CHILD] * (down - 1))
        return (*[PARENT] * up, *[CHILD] * down)
    if name == "relatives":
        raise ValueError("'relatives' is a total, which this function lacks. Name single kinds.")
    suggestion = did_you_mean(name, list(KIN))
    raise ValueError(
        f"There is no relative called {name!r}.{suggestion} Choose from {', '.join(KIN)}, or "
        "count steps, as in 'up3_down3' for second cousins."
    )


def read_kin(kin: str | Iterable[str] | None, totals: bool = False) -> list[str]:
    """Check the name of a relative, or several. None stands for all in the table."""
    if kin is None:
        return list(KIN)
    names = list(kin) if isinstance(kin, Iterable) and not isinstance(kin, str) else [kin]
    if not names:
        raise ValueError("kin is empty. Name a relative, such as 'children'.")
    for name in names:
        (parts_of if totals else route_to)(name)
    return list(dict.fromkeys(names))
