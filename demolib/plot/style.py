"""The look that all figures share. The colours are Okabe and Ito's, for colour-blind readers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from demolib.plot.alternative_text import DescribedFigure

FEMALE, MALE, FORECAST, INK, MUTED = "#D55E00", "#0072B2", "#007A59", "#222222", "#777777"
OTHERS = (FORECAST, INK, "#AA4499", "#B37700", MUTED, "#3A93C4")
SIZE = (7.5, 4.0)

_WOMEN = {"female", "women", "woman", "girls", "mother", "daughters", "grandmothers"}
_MEN = {"male", "men", "man", "boys", "father", "sons", "grandfathers"}


def new_axes(ax: Axes | None, size: tuple[float, float] = SIZE) -> Axes:
    """The given Axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=size, layout="constrained", FigureClass=DescribedFigure)
    return ax


def colours(names: Sequence[Any]) -> list[str]:
    """A colour for each name. Women and men keep theirs throughout the course."""
    chosen: list[str] = []
    for name in names:
        words = set(str(name).lower().replace(",", " ").replace("_", " ").split())
        own = FEMALE if words & _WOMEN else MALE if words & _MEN else None
        spare = OTHERS[sum(colour in OTHERS for colour in chosen) % len(OTHERS)]
        chosen.append(own or spare)
    return chosen


def set_title(ax: Axes, title: str) -> None:
    """Set a bold title on the left. Giving y saves Matplotlib from measuring every label."""
    ax.set_title(title, loc="left", y=1, size=11.5, weight="bold", color=INK, parse_math=False)


def finish(ax: Axes, title: str, xlabel: Any, ylabel: str) -> Axes:
    """Titles, light grid lines, and numbers with commas between thousands."""
    known = {"age": "Age (years)", "year": "Year", None: ""}
    set_title(ax, title)
    ax.set_xlabel(known.get(xlabel, str(xlabel)), parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    if xlabel in ("age", "year"):
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 10):,.10g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#E5E5E5")
    ax.set_axisbelow(True)
    return ax


def label_ends(ax: Axes, ends: Sequence[tuple[Any, float, str]]) -> None:
    """Write each (name, last value, colour) at the right edge, moved apart where they collide."""
    ax.get_ylim()  # settles the automatic limits
    to_axes = ax.transData + ax.transAxes.inverted()
    heights = np.array([to_axes.transform((ax.get_xlim()[1], end[1]))[1] for end in ends])
    order, gap = np.argsort(heights), 0.06
    steps = gap * np.arange(len(ends))
    spread = np.maximum.accumulate(np.clip(heights[order], 0.02, 1) - steps) + steps
    spread = np.minimum(spread, 1 - steps[::-1])
    for i, height in zip(order, spread, strict=True):
        name, _, colour = ends[i]
        ax.text(
            1.01,
            height,
            str(name),
            color=colour,
            va="center",
            transform=ax.transAxes,
            parse_math=False,
        )
