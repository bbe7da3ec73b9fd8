"""Lesson 14's widget: a diagram of a woman's living relatives, by country, year and age."""

from functools import lru_cache

import ipywidgets as widgets
import pandas as pd
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.demography import Demography
from demolib.explore.live import country_control, live_figure, load_country
from demolib.kin.kinship import kinship
from demolib.plot import family_tree
from demolib.plot.style import INK, finish

CHANGING, CONSTANT = "rates as they changed", "this year's rates for ever"
# The bands of the second panel, from the bottom up, in the colours of their boxes.
BANDS = {
    family_tree.ANCESTORS: ["parents", "grandparents", "great_grandparents"],
    family_tree.AUNTS_LINE: ["aunts_and_uncles", "cousins"],
    family_tree.SIBLINGS_LINE: ["siblings", "nieces_and_nephews"],
    family_tree.DESCENDANTS: ["children", "grandchildren", "great_grandchildren"],
}
OLDEST = 95


@checked
def family(country: str = "Germany") -> widgets.VBox:
    """A woman's expected living relatives, under changing rates or under one year's for ever."""
    return live_figure(
        _draw,
        name=country_control(country),
        rates=widgets.Dropdown(options=[CHANGING, CONSTANT], description="Rates"),
        year=widgets.IntSlider(2020, 1950, 2100, 5, description="Year"),
        age=widgets.IntSlider(30, 0, OLDEST, description="Her age"),
    )


@lru_cache(maxsize=128)
def living_kin(
    name: str, year: int, kin: tuple[str, ...], oldest: int, constant: bool
) -> pd.DataFrame:
    """A woman's living relatives by her age. `constant` holds this year's rates for ever."""
    source = load_country(name)
    if constant:  # without a population, a Demography has the stable one
        source = Demography(
            source.mortality.loc[[year]],
            source.fertility.loc[[year], ["female"]],
            sex_ratio_at_birth=source.sex_ratios_at_birth,
            fathers=source.fathers,
        )
    table = kinship(source, list(kin), year, range(oldest + 1), measures="living")
    return table["living"].xs("female", level="sex").droplevel("year").unstack("kin")


def _draw(left: Axes, right: Axes, name: str, rates: str, year: int, age: int) -> str:
    other = CONSTANT if rates == CHANGING else CHANGING
    kin = tuple(relative for band in BANDS.values() for relative in band)
    living, otherwise = (living_kin(name, year, kin, OLDEST, r == CONSTANT) for r in (rates, other))
    total, compared = living.sum(axis=1), otherwise.sum(axis=1)

    left.set_position((0.01, 0.01, 0.53, 0.9))
    title = f"She has {total[age]:.1f} living relatives, on average"
    family_tree.family(living.iloc[age], title=title, ego=f"Ego, aged {age}", ax=left)

    right.set_position((0.63, 0.14, 0.35, 0.77))
    bands = [living[band].sum(axis=1) for band in BANDS.values()]
    right.stackplot(living.index, bands, colors=list(BANDS), alpha=0.55, linewidth=0)
    right.plot(total, color=INK, linewidth=1.5, label=f"all, {rates}")
    right.plot(compared, "--", color=INK, linewidth=1.2, label=f"all, {other}")
    right.plot([age, age], [0, total[age]], "o-", color=INK, markevery=[1], lw=0.8, clip_on=False)
    right.set(xlim=(0, OLDEST), ylim=(0, 1.28 * max(total.max(), compared.max())))
    right.legend(frameon=False, loc="upper left", fontsize=9)
    peak = "The oldest" if total.idxmax() == OLDEST else f"Those aged {total.idxmax()}"
    finish(right, f"{peak} have the most", "age", "Living relatives")
    right.set_xlabel(f"Her age in {year} (years)")

    caption = (
        f"{name}, {year}: a woman of {age} has {total[age]:.1f} living relatives of these kinds "
        f"with {rates}, and {compared[age]:.1f} with {other}. The bands have the colours of the "
        "boxes. These are model results from UN rates, interpolated to single ages and years. "
        "The ages of fathers are assumed. The changing rates begin in 1950: before it, that "
        "year's rates and population are held fixed, which is not quite a stable population."
    )
    last = load_country(name).last_observed
    return caption + (f" Rates after {last} are UN projections." if year > last else "")
