"""Lesson 00b's widget: the balancing equation. Which flows changed a country's population?"""

from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.demography import Demography
from demolib.explore.live import country_control, live_figure, load_country
from demolib.plot.style import FORECAST, INK, MUTED, OTHERS, finish

FIRST, LAST = 1950, 2020


@checked
def balancing_equation(country: str = "Germany") -> widgets.VBox:
    """The population over the years, and the births, deaths and net migration behind it."""
    return live_figure(
        _draw,
        name=country_control(country),
        years=widgets.IntRangeSlider(
            value=(1970, LAST), min=FIRST, max=LAST, step=10, description="From and to"
        ),
    )


@lru_cache(maxsize=8)
def _accounts(place: Demography) -> pd.DataFrame:
    """The population on 1 January of each year, and that year's person-years, births and deaths."""
    people = place.population
    lived = (people + people.groupby("age").shift(-1)) / 2
    by_age = {
        "population": people.sum(axis=1),
        "person_years": lived.sum(axis=1),
        "births": place.fertility["female"] * lived["female"],
        "deaths": (place.mortality * lived).sum(axis=1),
    }
    return pd.DataFrame(by_age).groupby("year").sum().loc[FIRST:LAST]


def _draw(left: Axes, right: Axes, name: str, years: tuple[int, int]) -> str:
    start, end = years
    table = _accounts(load_country(name))
    unit, size = ("million", 1e6) if table["population"].max() >= 2e6 else ("thousand", 1e3)
    table = table / size
    stock, flows = table["population"], table.loc[start : end - 1]
    births, deaths, lived = flows[["births", "deaths", "person_years"]].sum()
    change = stock[end] - stock[start]
    migration = change - (births - deaths)

    natural = stock[start] + (flows["births"] - flows["deaths"]).cumsum()
    left.plot(stock, color=INK, linewidth=2, label="population")
    left.plot(
        range(start, end + 1),
        [stock[start], *natural],
        "--",
        color=FORECAST,
        linewidth=2,
        label="start + births − deaths",
    )
    # After the lines: drawn first, the band would keep the previous country's vertical range.
    left.axvspan(start, end, color=MUTED, alpha=0.12, linewidth=0)
    left.set(xlim=(FIRST, LAST))
    left.legend(frameon=False, loc="best")
    verb = "grew" if change > 0 else "fell"
    title = f"The stock {verb} by {abs(change):,.2f} {unit}" if end > start else "A stock: one date"
    finish(left, title, "year", f"People on 1 January ({unit}s)")

    steps = [births, -deaths, migration, change]
    bars = right.bar(
        range(len(steps)),
        steps,
        tick_label=["Births", "Deaths", "Net migration\n(residual)", "Change"],
        bottom=[0, births, births - deaths, 0],
        color=[FORECAST, MUTED, OTHERS[2], INK],
    )
    for bar, step in zip(bars, steps, strict=True):
        top = (bar.get_center()[0], bar.get_y() + max(step, 0))
        label = f"{step:+,.2f}".replace("-", "−") if end > start else "0"
        right.annotate(label, top, (0, 3), textcoords="offset points", ha="center", color=INK)
    right.axhline(0, color=INK, linewidth=0.8)
    levels = [0, births, births - deaths, change]
    room = 0.12 * (max(levels) - min(levels)) or 1
    right.set_ylim(min(levels) - room / 2, max(levels) + room)
    finish(right, "The flows add up to the change", None, f"People ({unit}s)")

    if start == end:
        return (
            f"{name} had {stock[start]:,.2f} {unit} inhabitants on 1 January {start}. A stock "
            "needs only a date, but a flow needs a period: move the two handles apart."
        )
    return (
        f"{name}, 1 January {start} to 1 January {end}: from {stock[start]:,.2f} to "
        f"{stock[end]:,.2f} {unit} people. Per 1,000 person-years: {1000 * births / lived:.1f} "
        f"births, {1000 * deaths / lived:.1f} deaths, and net migration of "
        f"{1000 * migration / lived:+.1f}. UN estimates, with death rates interpolated between "
        "decades. Net migration is what births and deaths leave unexplained, errors included."
    )
