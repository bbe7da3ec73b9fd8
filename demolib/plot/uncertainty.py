"""Pictures of a forecast: single paths, fans and intervals."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.plot.style import FORECAST, INK, MUTED, colours, finish, label_ends, new_axes


@checked
def paths(
    trajectories: pd.DataFrame,
    *,
    show: int = 30,
    title: str = "",
    ylabel: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The history in black, and the first `show` paths of `Forecast.trajectories` after it."""
    if not isinstance(trajectories, pd.DataFrame):
        raise ValueError("paths needs a table such as runs.trajectories('tfr').")
    ax = new_axes(ax)
    agreeing = int((trajectories.nunique(axis=1) == 1).cummin().sum())  # years before paths part
    past = trajectories.loc[: trajectories.index[max(agreeing - 1, 0)]]
    future = trajectories.iloc[len(past) - 1 :, :show]
    ax.plot(future.index, future.to_numpy(), color=FORECAST, linewidth=0.8, alpha=0.55)
    ax.plot(past.index, past.iloc[:, 0], color=INK, linewidth=2)
    ax.margins(x=0)
    return finish(ax, title, trajectories.index.name, ylabel)


@checked
def fan(
    quantiles: pd.DataFrame | dict[str, pd.DataFrame],
    *,
    title: str = "",
    ylabel: str = "",
    ax: Axes | None = None,
) -> Axes:
    """A fan chart: the median as a line, and a band between each pair of quantiles around it.

    Parameters
    ----------
    quantiles
        A table with one column for each quantile, in which either the year or the age varies.
        A dictionary of such tables draws several fans, each with its name.
    """
    named = quantiles if isinstance(quantiles, dict) else {"": quantiles}
    tables = {name: _by_one_level(table) for name, table in named.items()}
    ax = new_axes(ax)
    ends = []
    for (name, table), colour in zip(tables.items(), colours(list(tables)), strict=True):
        others, bands = [level for level in table.columns if level != 0.5], []
        if len(others) % 2:
            raise ValueError(
                f"A fan needs pairs of quantiles beside the median, not {list(table.columns)}."
            )
        for low, high in zip(others[: len(others) // 2], others[::-1], strict=False):
            shade: dict[str, Any] = {"color": colour, "alpha": 0.2, "linewidth": 0}
            ax.fill_between(table.index, table[low], table[high], **shade)
            bands.append(high - low)
        if 0.5 in table:
            ax.plot(table.index, table[0.5], color=colour, linewidth=2)
        ends.append((name, table.iloc[-1].median(), colour))
    ax.margins(x=0)
    if isinstance(quantiles, dict):
        label_ends(ax, ends)
    write_key(ax, 0.5 in table, bands)
    return finish(ax, title, table.index.name, ylabel)


@checked
def intervals(
    quantiles: pd.DataFrame,
    *,
    mark: tuple[str, float] | None = None,
    title: str = "",
    xlabel: str = "",
    ax: Axes | None = None,
) -> Axes:
    """For each row, a bar from the lowest quantile to the highest, and a dot at the middle one.

    `mark` is a name and a value to compare with, drawn as a dashed line.
    """
    table = _by_one_level(quantiles)
    ax = new_axes(ax, (7.5, 1.2 + 0.33 * len(table)))
    rows = range(len(table))
    ax.hlines(rows, table.iloc[:, 0], table.iloc[:, -1], color=FORECAST, alpha=0.35, linewidth=9)
    ax.plot(table.median(axis=1), rows, "o", color=FORECAST)
    finish(ax, title, xlabel, "")
    ax.set_yticks(rows, [str(name).replace("_", " ") for name in table.index], parse_math=False)
    ax.set_ylim(len(table) - 0.5, -0.5)
    if mark is not None:
        ax.axvline(mark[1], color=INK, linestyle="--", linewidth=1)
        ax.text(mark[1], len(table) - 1, f" {mark[0]}", va="center", color=INK, parse_math=False)
    return ax


def write_key(ax: Axes, median: bool, bands: list[float], *notes: str) -> None:
    """Say under a fan what it shows. `bands` are shares of the paths, the widest first."""
    shares = " and ".join(f"{100 * band:.3g}%" for band in bands[::-1])
    key = ["line: median"] if median else []
    key += [f"shaded: {shares} of paths"] if bands else []
    ax.annotate(
        "; ".join([*key, *notes]), (1, 0), (0, -38), "axes fraction", "offset points",
        ha="right", va="top", fontsize=8.5, color=MUTED,
    )  # fmt: skip


def _by_one_level(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the levels of the index that hold one value only; one must remain."""
    if not isinstance(table, pd.DataFrame) or table.columns.dtype.kind != "f" or table.empty:
        raise ValueError(
            "This figure needs a table with quantiles as its columns, from dl.kin_forecast or "
            "runs.quantiles."
        )
    rows = table.index
    varying = [name for name in rows.names if rows.get_level_values(name).nunique() > 1]
    if len(varying) > 1:
        raise ValueError(
            f"This table varies by {' and '.join(varying)}, but the figure has room for one of "
            "them. Pick from the others, as in table.loc['children', 'female']."
        )
    return table.set_axis(rows.get_level_values(varying[0] if varying else -1)).sort_index(axis=1)
