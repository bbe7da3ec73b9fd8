"""Figures with calendar time across and age upwards."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.ticker import FuncFormatter, MaxNLocator

from demolib.ages import read_schedule
from demolib.plot.style import FORECAST, INK, OTHERS, finish, new_axes


def lexis(
    years: tuple[int, int],
    ages: tuple[int, int],
    *,
    age: int | None = None,
    year: int | None = None,
    cohort: int | None = None,
    lives: Iterable[tuple[float, float | None]] = (),
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """A Lexis diagram. Each tick on the time axis is a 1 January.

    Parameters
    ----------
    years, ages
        The left and right edge, and the lower and upper edge.
    age, year, cohort
        Light up a year of age, a calendar year, or the lives of those born in one year.
    lives
        Life lines as (birth, death) in decimal years, such as (2001.25, 2003.5). None in place
        of the death is someone who lives on.
    """
    (left, right), (bottom, top) = years, ages
    if not (0 < right - left <= 200 and 0 < top - bottom <= 200):
        raise ValueError("years and ages must each be a rising pair, such as (2000, 2006), (0, 5).")
    ax = new_axes(ax, (6.5, 4.8))
    time = np.array([left, right])
    step = 1 if max(right - left, top - bottom) <= 20 else 10
    grid = {"color": "#CCCCCC", "linewidth": 0.7, "zorder": 0}
    for born in range((left - top) // step * step, right - bottom, step):
        ax.plot(time, time - born, **grid)  # type: ignore[arg-type]
    if age is not None:
        ax.axhspan(age, age + 1, color=OTHERS[3], alpha=0.35, linewidth=0, label=f"age {age}")
    if year is not None:
        ax.axvspan(year, year + 1, color=OTHERS[2], alpha=0.3, linewidth=0, label=f"year {year}")
    if cohort is not None:
        band = time - cohort - 1, time - cohort
        ax.fill_between(
            time, *band, color=FORECAST, alpha=0.35, linewidth=0, label=f"born in {cohort}"
        )
    for birth, death in lives:
        end = right if death is None else death
        if death is not None and death < birth:
            raise ValueError(f"The life ({birth}, {death}) ends before it begins.")
        ax.plot(
            [birth, end], [0, end - birth], "-" if death is None else "-X", color=INK, markevery=[1]
        )
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", framealpha=0.9)
    finish(ax, title, "1 January of", "Exact age (years)")
    ax.set(xlim=years, ylim=ages, aspect="equal")
    for axis, low, high in ((ax.xaxis, left, right), (ax.yaxis, bottom, top)):
        axis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
        axis.set_ticks(range(-(-low // step) * step, high + 1, step), minor=True)
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.grid(which="both", color="#CCCCCC", linewidth=0.7)
    return ax


def surface(
    values: pd.Series,
    *,
    label: str = "",
    log: bool = False,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """A Lexis surface: a value for each year and age, shown as a colour.

    Values of both signs get two colours, with white at zero.

    Parameters
    ----------
    values
        By (year, age), in groups of any width.
    label
        What the colour bar says, with its unit.
    log
        Equal steps in colour stand for equal factors. Zeros are left blank.
    """
    table = read_schedule(values, "values", signed=not log)
    if table.years is None or min(table.values.shape) < 2 or (log and not table.values.any()):
        raise ValueError("A surface needs values by (year, age), for two or more of each.")
    ax = new_axes(ax, (7.5, 4.8))
    signed = table.values.min() < 0 < table.values.max()
    norm = LogNorm() if log else CenteredNorm() if signed else Normalize()
    x, y = (np.append(edge, 2 * edge[-1] - edge[-2]) for edge in (table.years, table.ages))
    mesh = ax.pcolormesh(x, y, table.values.T, norm=norm, cmap="PuOr_r" if signed else "viridis")
    bar = ax.figure.colorbar(mesh, ax=ax, format=FuncFormatter(lambda v, _: f"{round(v, 10):,g}"))
    bar.set_label(label, parse_math=False)
    finish(ax, title, "year", "Age (years)").grid(False)
    return ax
