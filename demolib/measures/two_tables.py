"""One life table in terms of another: Brass's relational model and Arriaga's decomposition."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from demolib.core.ages import Array, read_schedule, widths
from demolib.core.arguments import checked
from demolib.measures.death_probabilities import m_from_q
from demolib.measures.groups import same_rows
from demolib.measures.life_table import life_table_columns


class Brass(NamedTuple):
    """The line logit(x) = alpha + beta * standard logit(x), where logit = ln((1 - l) / l) / 2."""

    alpha: float
    beta: float


@checked
def brass(standard: pd.DataFrame, alpha: float, beta: float = 1) -> pd.DataFrame:
    """The life table whose logits of survival are a straight line in those of `standard`.

    logit(x) = ln((1 - l(x)) / l(x)) / 2 = alpha + beta * standard logit(x), with l(0) = 1.

    Parameters
    ----------
    standard
        One life table, in groups of any width. The result has the same groups, and in the
        closed ones the same ax.
    alpha
        The level: above 0 is higher mortality than the standard's.
    beta
        The tilt: above 1 is lower mortality in childhood and higher in old age.

    Examples
    --------
    >>> import demolib as dl
    >>> standard = dl.life_table(qx=pd.Series({0: 0.5, 50: 0.6, 70: 1}), radix=1)
    >>> brass(standard, alpha=np.log(3) / 2)["lx"].round(3).tolist()
    [1.0, 0.25, 0.077]
    """
    if not (abs(alpha) <= 5 and 0.1 <= beta <= 5):
        raise ValueError(
            f"alpha must be within 5 of 0 and beta from 0.1 to 5, not {alpha}, {beta}."
        )
    old = _survivors(standard, "standard")
    # The open group's ax: let the standard's survivors die at its last rate, and transform them.
    tail = old[-1] * np.exp(-np.linspace(0, 40 / min(beta, 1), 2001))
    new, new_tail = (1 / (1 + np.exp(2 * alpha) * ((1 - x) / x) ** beta) for x in (old, tail))
    ax, n = standard["ax"].to_numpy(copy=True), widths(standard.index.to_numpy())
    ax[-1] *= np.trapezoid(new_tail / new[-1]) / np.trapezoid(tail / old[-1])
    mx = np.append(m_from_q(1 - new[1:] / new[:-1], n[:-1], ax[:-1]), 1 / ax[-1])
    columns = life_table_columns(mx[None], ax[None], n, standard["lx"].iloc[0])
    return pd.DataFrame({name: column[0] for name, column in columns.items()}, standard.index)


@checked
def fit_brass(life_table: pd.DataFrame, standard: pd.DataFrame) -> Brass:
    """The `alpha` and `beta` that fit `standard` to `life_table`, by least squares in logits.

    Only the ages that both tables have are used, so `life_table` may be short or coarse. Ages at
    which under 1% are alive are left out: they would pull the line and matter to almost nobody.

    Examples
    --------
    >>> import demolib as dl
    >>> standard = dl.life_table(qx=pd.Series({0: 0.5, 50: 0.6, 70: 1}))
    >>> print(np.round(fit_brass(brass(standard, -0.3, 1.2), standard), 6))
    [-0.3  1.2]
    """
    old = pd.Series(_survivors(standard, "standard"), standard.index)
    new = pd.Series(_survivors(life_table, "life_table"), life_table.index)
    alive = pd.concat([old, new], axis=1)
    if life_table.index[0] != standard.index[0]:
        raise ValueError("Both tables must begin at the same age.")
    usable = alive[((alive >= 0.01) & (alive < 1)).all(axis=1)].to_numpy()
    if len(np.unique(usable[:, 0])) < 2:
        raise ValueError(
            "The tables share fewer than two ages at which some, but not all, have died."
        )
    logits = np.log((1 - usable) / usable) / 2
    beta, alpha = np.polyfit(logits[:, 0], logits[:, 1], 1)
    return Brass(float(alpha), float(beta))


@checked
def arriaga(life_table_a: pd.DataFrame, life_table_b: pd.DataFrame) -> pd.Series:
    """Split life expectancy in B minus that in A into years due to each age group.

    With l(0) = 1, a group adds l_A(x) (L_B / l_B - L_A / l_A) by the years lived in it, and
    T_B(x + n) (l_A(x) / l_B(x) - l_A(x + n) / l_B(x + n)) by the extra survivors that it sends on.
    Swapping A and B changes the parts a little, and not only their sign.

    Parameters
    ----------
    life_table_a, life_table_b
        Two life tables with the same age groups, of any width.

    Examples
    --------
    >>> import demolib as dl
    >>> a = dl.life_table(pd.Series({0: 0.02, 40: 0.05}))
    >>> b = dl.life_table(pd.Series({0: 0.02, 40: 0.025}))
    >>> arriaga(a, b).round(2).to_dict()
    {0: 0.0, 40: 8.57}
    """
    l_a, l_b = _survivors(life_table_a, "life_table_a"), _survivors(life_table_b, "life_table_b")
    rows = same_rows(
        life_table_a=read_schedule(life_table_a["lx"], "lx"),
        life_table_b=read_schedule(life_table_b["lx"], "lx"),
    )
    L_a, L_b = (t["Lx"].to_numpy() / t["lx"].iloc[0] for t in (life_table_a, life_table_b))
    T_b = np.cumsum(L_b[::-1])[::-1]
    within = l_a * (L_b / l_b - L_a / l_a)
    later = np.append(-T_b[1:] * np.diff(l_a / l_b), 0)
    return pd.Series(within + later, rows.index, name="years")


def _survivors(table: pd.DataFrame, name: str) -> Array:
    """The column l of one life table, as shares of 1."""
    complete = isinstance(table, pd.DataFrame) and {"ax", "lx", "Lx"} <= set(table)
    if not complete or table.index.nlevels > 1 or not table.index.is_monotonic_increasing:
        raise ValueError(f"{name} must be one life table, as dl.life_table makes it for one year.")
    alive = read_schedule(table["lx"], f"lx of {name}").values[0]
    if not 0 < alive[-1] < alive[0]:
        raise ValueError(f"In {name}, some must die before the open group, and some must reach it.")
    return alive / alive[0]
