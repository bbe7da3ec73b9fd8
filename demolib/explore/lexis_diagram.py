"""Lesson 04's widget: real data along an age, a period and a cohort of the Lexis diagram."""

from functools import cache
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from demolib.data.examples import example
from demolib.explore.live import live_figure
from demolib.plot import lexis_plane
from demolib.plot.lexis_plane import AGE, COHORT, PERIOD
from demolib.plot.style import INK, finish

DATA = {
    "Danish population": "people",
    "US death rates, women": "female",
    "US death rates, men": "male",
}
REACH = 10  # years that each cut runs to either side of the chosen point
OLDEST = 98  # the Danish age 99 is an open group


def lexis() -> widgets.VBox:
    """An age, a year and their cohort in the Lexis diagram, and the data along these three cuts."""
    data = widgets.Dropdown(options=list(DATA.items()), description="Data")
    years = _table(data.value).columns
    year = widgets.IntSlider(1990, years[0], years[-1], description="Year")

    def fit_years(_change: Any) -> None:
        years = _table(data.value).columns
        year.min, year.max = int(years[0]), int(years[-1])

    data.observe(fit_years, "value")  # before live_figure's, so that it never draws a missing year
    age = widgets.IntSlider(43, 0, OLDEST, description="Age")
    return live_figure(_draw, year=year, age=age, data=data)


@cache
def _table(data: str) -> pd.DataFrame:
    """The chosen data, with ages down and years across."""
    if data == "people":
        values = example("denmark_population").sum(axis="columns")
    else:
        values = 1000 * example("usa_mortality")[data]
    return values.unstack("year").loc[:OLDEST]


def _cut(table: pd.DataFrame, year: int, age: int, later: int, older: int) -> pd.Series:
    """The values met by stepping away from (year, age), by the number of steps."""
    places = {k: (age + k * older, year + k * later) for k in range(-REACH, REACH + 1)}
    return pd.Series(
        {k: table.at[x, t] for k, (x, t) in places.items() if x in table.index and t in table}
    )


def _draw(left: Axes, right: Axes, year: int, age: int, data: str) -> str:
    table, cohort, counts = _table(data), year - age - 1, data == "people"
    edges = table.columns[0], table.columns[-1] + 1
    lexis_plane.lexis(
        edges,
        (0, 100),
        age=age,
        year=year,
        cohort=cohort,
        title="Three cuts through one point",
        ax=left,
    )
    left.set_anchor("W")
    ends = []
    for later, older, colour, dashes in (
        (1, 0, AGE, ":"),
        (0, 1, PERIOD, "--"),
        (1, 1, COHORT, "-"),
    ):
        values = _cut(table, year, age, later, older)
        steps = np.array(values.index)
        left.plot(year + 0.5 + steps * later, age + 0.5 + steps * older, color=colour, linewidth=4)
        right.plot(values, dashes, color=colour, linewidth=2)
        if REACH in values:
            value = f"{values[REACH]:,.0f}" if counts else f"{values[REACH]:.2f}"
            ends.append(f"{value} at age {age + REACH * older} in {year + REACH * later}")
    here = table.at[age, year]
    right.plot(0, here, "o", color=INK)
    right.legend(["same age", "same year", "same cohort"], frameon=False, loc="best")
    right.set(xlim=(-REACH - 0.5, REACH + 0.5), xticks=range(-REACH, REACH + 1, 5))
    if counts:
        title, unit = "Danes along each cut", "People on 1 January"
        start = f"On 1 January {year}, {here:,.0f} Danes were aged {age}, all born in {cohort}."
    else:
        who = "women" if data == "female" else "men"
        title, unit = f"US {who} along each cut", "Deaths per 1,000 (log scale)"
        start = (
            f"In {year}, US {who} aged {age} had a death rate of {here:.2f} per 1,000. The cohort "
            f"of {cohort} shares each square on its diagonal with that of {cohort + 1}."
        )
        right.set_yscale("log")
        right.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
        right.minorticks_off()
    finish(right, title, "Steps from the point: years later, older, or both", unit)
    return f"{start} {REACH} steps on: {'; '.join(ends)}." if ends else start
