"""Lesson 07's widget: save lives at some ages, and see what life expectancy gains."""

import ipywidgets as widgets
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country, sex_control
from demolib.measures.life_table import life_table as make_table
from demolib.plot.style import INK, MUTED, colours, finish


@checked
def life_table(country: str = "Germany") -> widgets.VBox:
    """Survivors and ages at death, before and after cutting the death rates of some ages."""
    return live_figure(
        _draw,
        name=country_control(country),
        sex=sex_control("Sex"),
        year=widgets.IntSlider(1950, 1950, 2020, 10, description="Year"),
        ages=widgets.IntRangeSlider(value=(0, 4), min=0, max=99, description="Save lives at ages"),
        cut=widgets.IntSlider(50, 0, 100, 5, description="Cut rates by (%)"),
    )


def _draw(
    left: Axes, right: Axes, name: str, sex: str, year: int, ages: tuple[int, int], cut: int
) -> str:
    rates = load_country(name).mortality.loc[year, sex]
    lowered = rates.copy()
    lowered.loc[ages[0] : ages[1]] *= 1 - cut / 100
    before, after = make_table(rates, sex=sex), make_table(lowered, sex=sex)
    (colour,) = colours([sex])
    for ax, column in ((left, "lx"), (right, "dx")):
        last = 100 if column == "lx" else 99  # the open group's deaths belong to no single age
        old, new = before.loc[:last, column], after.loc[:last, column]
        ax.axvspan(ages[0], ages[1] + 1, color=MUTED, alpha=0.12, linewidth=0)
        ax.plot(new, color=colour, linewidth=2, label="after the cut")
        ax.plot(old, "--", color=INK, linewidth=1.2, label=f"rates of {year}")
        ax.set(xlim=(-1, 100), ylim=(0, None))
    left.fill_between(
        before.index, before["lx"], after["lx"], color=colour, alpha=0.25, linewidth=0
    )
    right.legend(frameon=False, loc="best")
    old_e0, new_e0 = before.loc[0, "ex"], after.loc[0, "ex"]
    finish(
        left, f"Life expectancy gains {new_e0 - old_e0:.1f} years", "age", "Survivors of 100,000"
    )
    commonest = before.loc[10:99, "dx"].idxmax()
    finish(right, f"Adult deaths peaked at age {commonest}", "age", "Deaths of 100,000")
    return (
        f"{name}, {'women' if sex == 'female' else 'men'}, {year}: life expectancy at birth is "
        f"{old_e0:.1f} years. With {cut}% lower death rates at ages {ages[0]} to {ages[1]} it "
        f"would be {new_e0:.1f}. UN estimates, with single ages interpolated from age groups."
    )
