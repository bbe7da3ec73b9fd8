"""Branching processes: families without ages, from the distribution of family sizes alone."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from demolib.core.ages import FEMALE, Array, read_schedule
from demolib.core.arguments import check_sex_ratio, checked, whole_number
from demolib.core.numerics import bisect
from demolib.demography.one_year import birth_shares
from demolib.kin.table import Link, read_kin, route_to


@checked
def extinction(
    parity: pd.Series, generations: int | None = None, *, sex_ratio_at_birth: float = 105
) -> float:
    """The chance that a woman's female line dies out: her daughters, their daughters, and so on.

    With a(k) the share of women who have k children and g the share of girls among births, the
    chance E that generation n is empty starts from E(0) = 0 and follows

    E(n + 1) = sum of a(k) * (1 - g + g * E(n)) ** k.

    Each child is either a boy, or a girl whose own line ends. In the long run extinction is
    certain unless women have more than one daughter on average.

    Parameters
    ----------
    parity
        Women by their exact number of children of both sexes, 0, 1, 2, ..., as counts or shares.
        Every generation follows it. To allow for early deaths, count those girls as childless.
    generations
        1 gives the chance of no daughter, 2 of no daughter's daughter, and None that of ever
        dying out.

    References
    ----------
    The Galton-Watson process, after Dudel (2014), section 4.3.1.

    Examples
    --------
    >>> four_each = pd.Series({0: 0, 1: 0, 2: 0, 3: 0, 4: 100})
    >>> extinction(four_each, 1, sex_ratio_at_birth=100)
    0.0625
    >>> round(extinction(four_each, sex_ratio_at_birth=100), 4)
    0.0874
    """
    shares = _read_parity(parity)
    girls = birth_shares(check_sex_ratio(sex_ratio_at_birth))[FEMALE]
    if generations is None:
        return _ever_extinct(shares, girls)
    chance = 0.0
    for _ in range(whole_number(generations, "generations", least=0)):
        chance = min(1.0, float(polyval(1 - girls + girls * chance, shares)))
    return chance


@checked
def kin_ever_born(
    parity: pd.Series,
    kin: str | Iterable[str] | None = None,
    *,
    sex_ratio_at_birth: float = 105,
) -> pd.Series:
    """The expected relatives ever born, dead or alive, if every generation has these families.

    With a(k) the share of women who have k children, a person has N = sum of k a(k) children and
    S = sum of k (k - 1) a(k) / N siblings: a family of k has k children to report it. On the way
    to a relative, each step up multiplies by 2, a step to a sibling by S, and each step down by N.
    So there are 2 S N cousins. Men have children as women do, and couples stay together for life.

    Parameters
    ----------
    parity
        Women by their exact number of children of both sexes, 0, 1, 2, ..., as counts or shares.
    kin
        One name or several, as in `kinship`; None gives all. They include relatives through men:
        granddaughters are the daughters of both sons and daughters. Half of all siblings are older.

    References
    ----------
    Waugh (1981) and Pullum (1982), after Dudel (2014), equations 4.3 to 4.6.

    Examples
    --------
    Half of the women have one child, and half have three:

    >>> parity = pd.Series({0: 0, 1: 50, 2: 0, 3: 50})
    >>> kin_ever_born(parity, ["children", "siblings", "cousins"]).to_dict()
    {'children': 2.0, 'siblings': 1.5, 'cousins': 6.0}
    """
    shares = _read_parity(parity)
    by_sex = birth_shares(check_sex_ratio(sex_ratio_at_birth))
    k = np.arange(len(shares))
    children = k @ shares
    if children == 0:
        raise ValueError("In parity, every woman is childless, so there is nobody to have kin.")
    siblings = (k * (k - 1)) @ shares / children
    per_step = {"down": children, "side": siblings, "older": siblings / 2, "younger": siblings / 2}

    def factor(link: Link) -> float:
        if link.step == "up":
            return len(link.sexes)
        return float(per_step[link.step] * by_sex[list(link.sexes)].sum())

    names = read_kin(kin)
    born = [np.prod([factor(link) for link in route_to(name)]) for name in names]
    return pd.Series(born, pd.Index(names, name="kin"), dtype=float, name="born")


def _ever_extinct(shares: Array, girls: float) -> float:
    """The chance of ever dying out: the smallest E that the recursion leaves unchanged.

    Repeating the recursion would take millions of rounds near replacement. With s = 1 - g + g E,
    dividing out the solution E = 1 leaves g * sum of P(more than k children) * s ** k = 1. Its
    left side rises with E up to the mean number of daughters, so halving an interval finds E.
    """
    more_than = np.cumsum(shares[::-1])[::-1][1:]
    if girls * more_than.sum() <= 1:
        return 1.0
    low, _ = bisect(lambda E: girls * polyval(1 - girls + girls * E, more_than) >= 1, 0.0, 1.0, 60)
    return float(low)


def _read_parity(parity: pd.Series) -> Array:
    """The shares of women with 0, 1, 2, ... children."""
    if isinstance(parity, dict):
        parity = pd.Series(parity)
    if not isinstance(parity, pd.Series | pd.DataFrame):
        raise ValueError(
            "parity must be a pandas Series of women by their number of children, such as "
            "pd.Series({0: 200, 1: 250, 2: 400, 3: 150})."
        )
    labels = [str(label).strip().removesuffix(".0") for label in parity.index]
    if any(label.endswith("+") for label in labels):
        raise ValueError(
            "parity has an open row, such as '4+'. Large families weigh heavily here, so share "
            "those women out to exact numbers of children."
        )
    if set(labels) != {str(k) for k in range(max(1, len(labels)))}:
        raise ValueError(
            "parity needs one row for each exact number of children, beginning with 0 for the "
            "childless. Write 0 where there are no such women, and leave out any total."
        )
    try:
        women = read_schedule(parity, "parity").values[0]
    except ValueError as error:  # its messages speak of ages
        message = str(error).replace("at age", "in row").replace("that age", "that row")
        raise ValueError(message) from None
    if women.sum() == 0:
        raise ValueError("parity holds no women: every row is 0.")
    return np.asarray(women / women.sum())
