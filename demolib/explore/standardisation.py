"""Lesson 03's widget: swap the standard population, and see who comes out ahead."""

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.measures.standardisation import crude_rate, standardise_direct
from demolib.plot.style import OTHERS, finish

YEAR = 2020
COLOURS = OTHERS[:2]  # as plot.lines colours the two countries in the lesson


@checked
def standardisation(
    first: str = "Germany", second: str = "Egypt", standard: str = "Japan"
) -> widgets.VBox:
    """Two countries' death rates of 2020, crude and in the age structure of a standard.

    The standard is any country in any decade, so the slider takes it from young to old.
    """
    controls = {}
    for key, name, label in (
        ("first", first, "Compare"),
        ("second", second, "With"),
        ("standard", standard, "Standard"),
    ):
        controls[key] = country_control(name)
        controls[key].description = label
    # The middle of 2100 would need a population for 2101.
    year = widgets.IntSlider(1950, 1950, 2090, 10, description="Standard's year")
    return live_figure(_draw, **controls, year=year)


def _mid_year(name: str, year: int) -> pd.DataFrame:
    population = load_country(name).population
    return (population.loc[year] + population.loc[year + 1]) / 2


def _rates(name: str) -> pd.Series:
    """Deaths per 1,000 of both sexes together, by age."""
    people = _mid_year(name, YEAR)
    deaths = people * load_country(name).mortality.loc[YEAR]
    return 1000 * deaths.sum(axis=1) / people.sum(axis=1)


def _draw(left: Axes, right: Axes, first: str, second: str, standard: str, year: int) -> str:
    names = (first, second)
    rates = [_rates(name) for name in names]
    people = _mid_year(standard, year).sum(axis=1)
    percent = 100 * people / people.sum()
    crude = [crude_rate(m, _mid_year(name, YEAR)) for m, name in zip(rates, names, strict=True)]
    direct = [standardise_direct(m, people) for m in rates]

    _fill(left, percent, "#CCCCCC")  # shows where the rates are equal
    for i, colour in enumerate(COLOURS):
        _fill(left, percent.where(rates[i] > rates[1 - i], 0), colour)
        bars = right.bar(np.arange(2) + 0.36 * i - 0.18, [crude[i], direct[i]], 0.34, color=colour)
        right.bar_label(bars, fmt="%.1f", padding=2)
    keys = [Patch(color=colour) for colour in COLOURS]
    left.legend(
        keys,
        names,
        title="Death rate at this age is higher in",
        alignment="left",
        frameon=False,
        loc="upper left",
    )
    right.legend(keys, names, frameon=False, loc="upper left")
    left.set(xlim=(0, len(percent)), ylim=(0, 1.45 * percent.max()))
    right.set(ylim=(0, 1.4 * max(crude + direct)))
    right.set_xticks([0, 1], ["crude", "standardised"])
    old = percent.loc[65:].sum()
    finish(left, f"In the standard, {old:.0f}% are 65 or older", "age", "Percent of the standard")
    finish(right, _verdict(crude, direct), None, f"Deaths per 1,000 in {YEAR}")

    source = "UN projection" if year > YEAR else "UN estimate"
    return (
        f"In the age structure of {standard} in {year} ({source}), the death rates of {YEAR} give "
        f"{direct[0]:.1f} per 1,000 for {first} and {direct[1]:.1f} for {second}, a ratio of "
        f"{direct[0] / direct[1]:.2f}. Their crude rates are {crude[0]:.1f} and {crude[1]:.1f}. "
        "Both sexes, mid-year populations, with single ages interpolated from age groups. The "
        "last age is 100 and over."
    )


def _fill(ax: Axes, heights: pd.Series, colour: str) -> None:
    """One bar for each age, drawn as a single shape."""
    steps = np.append(heights, 0)
    ax.fill_between(np.arange(len(steps)), steps, step="post", color=colour, linewidth=0)


def _verdict(crude: list[float], direct: list[float]) -> str:
    if f"{direct[0]:.1f}" == f"{direct[1]:.1f}":
        return "This standard puts them level"
    if (crude[0] > crude[1]) == (direct[0] > direct[1]):
        return "This standard keeps the crude order"
    return "This standard reverses the crude order"
