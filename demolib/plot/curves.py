"""Curves over age or over the years."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.age_labels import read_groups
from demolib.core.arguments import checked
from demolib.plot.style import INK, colours, finish, label_ends, new_axes


@checked
def lines(
    table: pd.DataFrame | pd.Series | dict[str, pd.Series],
    *,
    title: str = "",
    ylabel: str = "",
    log: bool = False,
    legend: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """One line for each column, over the index, with its name at its right end.

    Parameters
    ----------
    table
        Indexed by age or by year. An age group, such as "1-4", is placed at its first age.
    log
        Equal steps up the axis stand for equal factors. Zeros are left out.
    legend
        Name the lines in a legend instead: better when they all end in one point. That is
        done anyway if a line ends early.
    """
    table = pd.DataFrame(table)
    if table.index.nlevels > 1 or table.dropna(how="all").empty:
        raise ValueError(
            "lines needs numbers with one index, age or year. Pick a year first, as in "
            "table.loc[2020]."
        )
    if (starts := _first_ages(table.index)) is not None:
        table = table.set_axis(pd.Index(starts, name=table.index.name or "age")).sort_index()
    ax = new_axes(ax)
    ends: list[tuple[str, float, str]] = []
    for (name, column), colour in zip(table.items(), colours(table.columns), strict=True):
        values = (column.where(column > 0) if log else column).dropna()
        if len(values):
            dashes = ("-", "--", ":", "-.")[[end[2] for end in ends].count(colour) % 4]
            ax.plot(values.index, values, dashes, color=colour, linewidth=2, label=str(name))
            ends.append((name, values.iloc[-1], colour))
    ax.set_yscale("log" if log else "linear")
    ax.margins(x=0.01)
    # A name at the right edge would float far from a line that ends early.
    ends_early = table.iloc[-1 - len(table) // 10 :].isna().all().any()
    if legend or (ends_early and len(ends) > 1):
        ax.legend(frameon=False)
    elif len(ends) > 1:
        label_ends(ax, ends)
    return finish(ax, title, table.index.name, ylabel)


@checked
def survival(
    life_table: pd.DataFrame, *, sex: str | None = None, title: str = "", ax: Axes | None = None
) -> Axes:
    """The share still alive at each age, with life expectancy as the area under it.

    The dashed rectangle has the same area: everyone lives exactly the average. `sex` sets
    the colour.
    """
    if not {"lx", "ex"} <= set(getattr(life_table, "columns", ())) or life_table.index.nlevels > 1:
        raise ValueError("survival needs one life table, as dl.life_table makes it for one year.")
    ax = new_axes(ax)
    ages, alive = life_table.index.to_numpy(), 100 * life_table["lx"] / life_table["lx"].iloc[0]
    (colour,) = colours([sex])
    first, years = ages[0], life_table["ex"].iloc[0]
    ax.fill_between(ages, alive, color=colour, alpha=0.15, linewidth=0)
    ax.plot(ages, alive, color=colour, linewidth=2)
    ax.plot(first + np.array([0, years, years]), [100, 100, 0], "--", color=INK, linewidth=1)
    ax.text(first + years / 2, 6, f"area = {years:.1f} years per person", ha="center", color=INK)
    ax.set(xlim=(first, ages[-1]), ylim=(0, 104))
    return finish(ax, title, "age", "Still alive (%)")


@checked
def bars(values: pd.Series, *, title: str = "", ylabel: str = "", ax: Axes | None = None) -> Axes:
    """One column for each value. The name of the index labels the horizontal axis.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> len(bars(pd.Series({"none": 0.2, "some": 0.8}), ax=Figure().subplots()).patches)
    2
    """
    if not isinstance(values, pd.Series) or values.index.nlevels > 1 or values.empty:
        raise ValueError("bars needs one column of numbers, with one label for each row.")
    if (starts := _first_ages(values.index)) is not None:
        values = values.iloc[np.argsort(starts, kind="stable")]
    ax = new_axes(ax)
    ax.bar(range(len(values)), values.astype(float), color=colours([values.name]))
    finish(ax, title, values.index.name, ylabel)
    labelled = range(0, len(values), len(values) // 21 + 1)
    ax.set_xticks(labelled, [str(values.index[i]) for i in labelled], parse_math=False)
    return ax


def _first_ages(index: pd.Index) -> list[int] | None:
    """Where each row begins, if the rows are ages or age groups."""
    if index.dtype.kind in "iuf":
        return index.tolist() if index.name == "age" else None
    labels = list(map(str, index))
    groups = read_groups(labels)
    are_ages = all(label in groups and groups[label].start >= 0 for label in labels)
    return [groups[label].start for label in labels] if are_ages else None
