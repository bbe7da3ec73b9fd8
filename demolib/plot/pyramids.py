"""The population pyramid."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import StepPatch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from demolib.core.ages import Array, check_real_ages
from demolib.core.arguments import checked
from demolib.measures.groups import divide, read_sexes
from demolib.plot.style import FEMALE, INK, MALE, finish, new_axes


@checked
def pyramid(
    population: pd.DataFrame,
    *,
    compare: tuple[str, pd.DataFrame] | None = None,
    percent: bool = False,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Men to the left and women to the right, by age.

    A bar's length is people *per year of age*, so its area is its people, however wide the
    group. The open group is drawn as wide as the one before it, and at least five years.

    Parameters
    ----------
    population
        The columns female and male, by age, for one date.
    compare
        A name and a second population, drawn as an outline. Its age groups may differ.
    percent
        Show each population as shares of its own total.
    """
    edges, women, men = _bars(population, percent)
    other = None if compare is None else _bars(compare[1], percent)
    ax = new_axes(ax, (6.5, 4.8))
    for values, colour in ((women, FEMALE), (-men, MALE)):
        _steps(ax, values, edges, color=colour, alpha=0.75, linewidth=0)
    widest, oldest = max(women.max(), men.max()), edges[-1]
    if compare is not None and other is not None:
        for values, label in ((other[1], compare[0]), (-other[2], None)):
            _steps(ax, values, other[0], edgecolor=INK, fill=False, label=label)
        ax.legend(frameon=False, loc="upper right", bbox_to_anchor=(1, 0.93))
        widest, oldest = max(widest, other[1].max(), other[2].max()), max(oldest, other[0][-1])
    name_sides(ax)
    ax.set_ylim(edges[0], oldest)
    finish(ax, title, None, "Age (years)")
    return scale_to(ax, widest, percent)


def _steps(ax: Axes, values: Array, edges: Array, **style: Any) -> None:
    """Draw bars like `ax.stairs`, without its slow search for the limits of the axes."""
    ax.add_artist(StepPatch(values, edges, orientation="horizontal", **style))


def name_sides(ax: Axes) -> None:
    """Write "men" and "women" into the upper corners."""
    ax.text(0.02, 0.97, "men", color=MALE, va="top", transform=ax.transAxes)
    ax.text(0.98, 0.97, "women", color=FEMALE, va="top", ha="right", transform=ax.transAxes)


def scale_to(ax: Axes, widest: float, percent: bool) -> Axes:
    """Give a pyramid room for bars of this length, in a unit that suits them."""
    ax.set_xlim(-1.05 * widest, 1.05 * widest)
    unit, name = (1e3, "Thousands") if widest > 1e4 else (1, "People")
    if widest > 2e6:
        unit, name = 1e6, "Millions"
    ax.xaxis.set_major_locator(MaxNLocator(7, symmetric=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{round(abs(x) / unit, 10):,g}"))
    ax.set_xlabel(f"{'Percent' if percent else name} per year of age")
    return ax


def _bars(population: pd.DataFrame, percent: bool) -> tuple[Array, Array, Array]:
    """The edges of the age groups, and the women and the men per year of age."""
    women, men = read_sexes(population)
    if women.years is not None or len(women.ages) < 2:
        raise ValueError(
            "A pyramid shows several ages on one date. Pick a year: population.loc[2020]."
        )
    check_real_ages(women)
    n = np.diff(women.ages)
    n = np.append(n, women.labelled_widths.get(women.ages[-1], max(n[-1], 5)))
    counts = np.vstack([women.values, men.values])
    shares = divide(100 * counts, counts.sum(), "people")
    per_year = (shares if percent else counts) / n
    return np.append(women.ages, women.ages[-1] + n[-1]).astype(float), per_year[0], per_year[1]
