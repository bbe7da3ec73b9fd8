"""Lesson 01's widget: a pyramid that plays through the years, with one birth cohort marked."""

from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.measures.structure import median_age, old_age_ratio, youth_ratio
from demolib.plot.pyramids import pyramid as draw_pyramid
from demolib.plot.pyramids import scale_to
from demolib.plot.style import INK, MUTED, OTHERS, finish

FIRST_YEAR, LAST_YEAR, OPEN_AGE = 1950, 2100, 100


@checked
def pyramid(country: str = "Germany") -> widgets.VBox:
    """A country's pyramid from 1950 to 2100 on a fixed scale, beside its dependency ratios."""
    year = widgets.IntSlider(1970, FIRST_YEAR, LAST_YEAR, description="Year")
    box = live_figure(
        _draw,
        name=country_control(country),
        percent=widgets.Dropdown(
            options=[("people", False), ("percent of all", True)], description="Bars show"
        ),
        cohort=widgets.IntSlider(1964, 1900, LAST_YEAR - 1, description="Mark those born in"),
        year=year,
    )
    play = widgets.Play(value=year.value, min=year.min, max=year.max, interval=350)
    widgets.link((year, "value"), (play, "value"))
    row = box.children[0]
    row.children = (*row.children, play)
    return box


@lru_cache(maxsize=8)
def _all_years(name: str, percent: bool) -> tuple[float, pd.Series, pd.Series]:
    """The longest bar of any year, and the youth and old-age ratios."""
    population = load_country(name).population
    longest = population.max(axis=1).groupby("year").max()
    if percent:
        longest = 100 * longest / population.sum(axis=1).groupby("year").sum()
    return longest.max(), youth_ratio(population), old_age_ratio(population)


def _draw(left: Axes, right: Axes, name: str, percent: bool, cohort: int, year: int) -> str:
    place = load_country(name)
    people = place.population.loc[year]
    longest, young, old = _all_years(name, percent)

    age = year - cohort - 1  # on 1 January, nobody has had this year's birthday
    marked = 0 <= age < OPEN_AGE
    state = f"aged {age}" if marked else "not yet born" if age < 0 else f"{OPEN_AGE} or over"
    draw_pyramid(people, percent=percent, title=f"{year}: cohort {cohort} is {state}", ax=left)
    scale_to(left, longest, percent)  # the same in every year, so that it is the bars that move
    size = ""
    if marked:
        women, men = people.loc[age, "female"], people.loc[age, "male"]
        share = 100 / people.to_numpy().sum() if percent else 1
        left.barh(age + 0.5, share * (women + men), height=1, left=-share * men, color=INK)
        size = f" The black bar holds about {float(f'{women + men:.3g}'):,.0f} people."

    for label, ratio, colour in (
        ("together", young + old, INK),
        ("under 20", young, OTHERS[0]),
        ("65 and over", old, OTHERS[2]),
    ):
        right.plot(ratio.index, ratio.to_numpy(), color=colour, linewidth=2, label=label)
        right.plot(year, ratio.loc[year], "o", color=colour, clip_on=False)
    right.axvspan(place.last_observed, LAST_YEAR, color=MUTED, alpha=0.12, linewidth=0)
    right.set(xlim=(FIRST_YEAR, LAST_YEAR), ylim=(0, 1.22 * (young + old).max()))
    right.legend(frameon=False, loc="upper center", ncols=3, fontsize=9, handlelength=1)
    title = f"The dependency ratio is {young.loc[year] + old.loc[year]:.0f}"
    finish(right, title, "Year (grey: UN projection)", "Per 100 aged 20 to 64")
    right.set_xticks(range(FIRST_YEAR, LAST_YEAR, 25))

    source = "projection" if year > place.last_observed else "estimates"
    return (
        f"{name}, 1 January {year}: {young.loc[year]:.1f} young and {old.loc[year]:.1f} old per "
        f"100 of working age. The median age is {median_age(people):.1f}.{size} UN {source}, "
        "with single ages and most years interpolated."
    )
