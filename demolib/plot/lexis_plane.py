"""Figures with calendar time across and age upwards."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.ticker import FuncFormatter, MaxNLocator

from demolib.core.ages import read_schedule
from demolib.core.arguments import checked
from demolib.plot.style import FORECAST, INK, OTHERS, finish, new_axes

AGE, PERIOD, COHORT = OTHERS[3], OTHERS[2], FORECAST


@checked
def lexis(
    years: tuple[int, int],
    ages: tuple[int, int],
    *,
    age: int | None = None,
    year: int | None = None,
    cohort: int | None = None,
    lives: Iterable[tuple[float, float | None]] = (),
    labels: Mapping[str, tuple[float, float]] | None = None,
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
    labels
        Texts to write into the diagram, each with the (time, age) of its centre.
    """
    (left, right), (bottom, top) = years, ages
    whole = all(float(edge).is_integer() for edge in (*years, *ages))
    if not (whole and 0 < right - left <= 200 and 0 < top - bottom <= 200):
        raise ValueError(
            "years and ages must each be a rising pair of whole numbers, at most 200 apart, such "
            "as (2000, 2006), (0, 5)."
        )
    left, right, bottom, top = (int(edge) for edge in (*years, *ages))
    lives = list(lives)
    if any(np.array(life, dtype=object).shape != (2,) for life in lives):
        raise ValueError("lives must be a list of pairs, such as [(2001.25, 2003.5)].")
    for birth, death in lives:
        if death is not None and death < birth:
            raise ValueError(f"The life ({birth}, {death}) ends before it begins.")
    ax = new_axes(ax, (7.5, min(4.8, 1.5 + 6 * (top - bottom) / (right - left))))
    time = np.array([left, right])
    step = 1 if max(right - left, top - bottom) <= 20 else 10
    years_in, ages_in = range(left, right + 1), range(bottom, top + 1)
    births = range(left - top, right - bottom)
    grid = [[(t, bottom), (t, top)] for t in years_in if t % step == 0]
    grid += [[(left, x), (right, x)] for x in ages_in if x % step == 0]
    grid += [[(left, left - c), (right, right - c)] for c in births if c % step == 0]
    ax.add_collection(LineCollection(grid, colors="#CCCCCC", linewidths=0.7, zorder=0))
    # On a large plane a band is only a hairline, and needs its full colour.
    band: dict[str, Any] = {"alpha": 0.35 if step == 1 else 0.8, "linewidth": 0}
    if age is not None:
        ax.axhspan(age, age + 1, color=AGE, label=f"age {age}", **band)
    if year is not None:
        ax.axvspan(year, year + 1, color=PERIOD, label=f"year {year}", **band)
    if cohort is not None:
        oldest = time - cohort
        ax.fill_between(time, oldest - 1, oldest, color=COHORT, label=f"born in {cohort}", **band)
    for birth, death in lives:
        end = max(right, birth) if death is None else death
        ax.plot(
            [birth, end], [0, end - birth], "-" if death is None else "-X", color=INK, markevery=[1]
        )
    for text, place in (labels or {}).items():
        box = {"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.2"}
        ax.annotate(text, place, ha="center", va="center", color=INK, bbox=box, parse_math=False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=1)
    finish(ax, title, "1 January of", "Exact age (years)")
    ax.set(xlim=years, ylim=ages, aspect="equal")
    longest = max(right - left, top - bottom)
    for axis, low, high, room in ((ax.xaxis, left, right, 6), (ax.yaxis, bottom, top, 8)):
        ticks = max(2, round(room * (high - low) / longest))  # a short side has room for fewer
        axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.spines[["top", "right"]].set(visible=True, color="#CCCCCC")
    ax.grid(False)
    return ax


@checked
def surface(
    values: pd.Series | pd.DataFrame,
    *,
    label: str = "",
    log: bool = False,
    limit: float | None = None,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """A Lexis surface: a value for each year and age, shown as a colour.

    Values of both signs are purple above zero and green below.

    Parameters
    ----------
    values
        By (year, age), in groups of any width, or such a column after `.unstack`. Missing values,
        such as those that `.shift` leaves, stay blank.
    label
        What the colour bar says, with its unit.
    log
        Equal steps in colour stand for equal factors. Zeros are left blank.
    limit
        Where the colour scale ends, on both sides of zero if it has two. Values beyond get the
        end's colour, so that a few extremes do not make the rest pale.
    """
    if isinstance(values, pd.DataFrame):
        if {values.index.name, values.columns.name} != {"year", "age"}:
            raise ValueError(
                'A surface shows one column by (year, age). Pick one, as in table["female"].'
            )
        wide = values if values.index.name == "year" else values.T
        cells = pd.MultiIndex.from_product([wide.index, wide.columns])
        values = pd.Series(wide.to_numpy().ravel(), cells)
    values = pd.Series(values)
    table = read_schedule(values.fillna(0), "values", signed=not log)
    if table.years is None or min(table.values.shape) < 2 or (log and not table.values.any()):
        raise ValueError("A surface needs values by (year, age), for two or more of each.")
    missing = read_schedule(values.isna().astype(float), "values").values > 0
    shown = np.ma.masked_array(table.values, missing | (log & (table.values == 0)))
    if not shown.count():
        raise ValueError("All these values are missing.")
    low, high = shown.min(), shown.max()
    if limit is not None and not limit > max(low, 0):
        raise ValueError("limit must be above zero, and above the smallest value.")
    ax = new_axes(ax, (7.5, 4.8))
    signed = low < 0 < high or (low < 0 and limit is not None)
    norm = CenteredNorm(halfrange=limit) if signed else (LogNorm if log else Normalize)(vmax=limit)
    below, above = (False, False) if limit is None else (low < -limit, high > limit)
    x, y = (np.append(edge, 2 * edge[-1] - edge[-2]) for edge in (table.years, table.ages))
    mesh = ax.pcolormesh(x, y, shown.T, norm=norm, cmap="PRGn_r" if signed else "viridis")
    bar = ax.figure.colorbar(
        mesh,
        ax=ax,
        extend="both" if below and above else "min" if below else "max" if above else "neither",
        format=FuncFormatter(lambda value, _: f"{round(value, 10):,.10g}"),
    )
    bar.set_label(label, parse_math=False)
    finish(ax, title, "year", "Age (years)").grid(False)
    return ax
