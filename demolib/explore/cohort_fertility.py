"""Lesson 06's widget: move births to later ages, and watch three measures of fertility."""

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from demolib.explore.live import live_figure
from demolib.measures.cohort_fertility import completed_fertility, tempo_adjusted_tfr
from demolib.measures.fertility import tfr
from demolib.plot.style import FORECAST, INK, OTHERS, finish

# Years count from the start of the change. They reach beyond those shown, so that every cohort
# in the figure is complete.
YEARS, AGES, SHOWN = np.arange(-40, 81), np.arange(10, 50), (-15, 55)
CHILDREN, MEAN_AGE, HALF_SPAN = 2.0, 27, 12


def postponement() -> widgets.VBox:
    """The TFR, the adjusted TFR and completed fertility, while a simulated population postpones."""
    return live_figure(
        _draw,
        delay=widgets.FloatSlider(
            4, min=-3, max=6, step=0.5, readout_format=".1f", description="Later by (years)"
        ),
        duration=widgets.IntSlider(20, 10, 40, 2, description="Spread over (years)"),
        given_up=widgets.IntSlider(0, 0, 40, 5, description="Births given up (%)"),
    )


def _rates(delay: float, duration: int, given_up: int) -> pd.Series:
    """Birth rates by (year, age) whose curve slides along the ages without changing its shape.

    While it slides by r years a year, a woman moves through it at the speed 1 - r. The rates are
    lower by that factor and she meets them for longer, so sliding alone costs her no children.
    """
    progress = np.clip(YEARS / duration, 0, 1)
    shift = delay * progress
    distance = (AGES + 0.5 - MEAN_AGE - shift[:, None]) / HALF_SPAN
    shares = np.where(abs(distance) < 1, np.cos(np.pi / 2 * distance) ** 2, 0) / HALF_SPAN
    level = CHILDREN * (1 - given_up / 100 * progress) * (1 - np.gradient(shift))
    index = pd.MultiIndex.from_product([YEARS, AGES], names=["year", "age"])
    return pd.Series((level[:, None] * shares).ravel(), index)


def _draw(left: Axes, right: Axes, delay: float, duration: int, given_up: int) -> str:
    rates, halfway = _rates(delay, duration, given_up), duration // 2
    period, adjusted = pd.Series(tfr(rates)), tempo_adjusted_tfr(rates)
    completed = completed_fertility(rates)
    completed.index += MEAN_AGE

    for year, style, colour, label in (
        (SHOWN[0], "--", INK, "before"),
        (halfway, "-", FORECAST, "halfway"),
        (SHOWN[1], ":", INK, "after"),
    ):
        left.plot(AGES + 0.5, 1000 * rates.loc[year], style, color=colour, linewidth=2, label=label)
    left.set(xlim=(10, 50), ylim=(0, 260))
    left.legend(frameon=False, ncols=3, loc="upper center")
    moves = "move to later ages" if delay > 0 else "move to earlier ages" if delay else "stay put"
    finish(left, f"Simulated: births {moves}", "age", "Births per 1,000 women")

    right.plot(completed, color=OTHERS[2], linewidth=6, alpha=0.45, label="CFR")
    right.plot(period, color=FORECAST, linewidth=2, label="TFR")
    right.plot(adjusted, "--", color=INK, linewidth=1.5, label="adjusted TFR")
    right.set(xlim=SHOWN, ylim=(0, 3.1))
    right.legend(frameon=False, ncols=3, loc="upper center", columnspacing=1, handlelength=1.4)
    finish(
        right,
        f"Halfway, the TFR is {period.loc[halfway]:.2f}",
        "Years since the change began",
        "Children per woman",
    )
    return (
        f"A simulation. For {duration} years the mean age at birth changes by "
        f"{delay / duration:.2f} years a year. Halfway, the TFR is {period.loc[halfway]:.2f} and "
        f"the adjusted TFR {adjusted.loc[halfway]:.2f}. The first cohort has "
        f"{completed.iloc[0]:.2f} children per woman and the last {completed.iloc[-1]:.2f}. Each "
        f"cohort is drawn at the year in which it turns {MEAN_AGE}."
    )
