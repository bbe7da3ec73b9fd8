"""Lesson 05's widget: choose a TFR, and see what sons and deaths leave of it."""

import ipywidgets as widgets
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.explore.live import country_control, live_figure, load_country
from demolib.measures.fertility import tfr
from demolib.measures.life_table import life_table
from demolib.measures.reproduction import grr, nrr
from demolib.plot.style import FEMALE, INK, MALE, finish

GENERATIONS = ["Girls", "Daughters", "Grand-\ndaughters", "Great-grand-\ndaughters"]


@checked
def reproduction(country: str = "Germany") -> widgets.VBox:
    """A fertility schedule scaled to a chosen TFR, and the generations that follow from it."""
    return live_figure(
        _draw,
        name=country_control(country),
        year=widgets.IntSlider(2020, 1950, 2020, 10, description="Year"),
        level=widgets.FloatSlider(value=2.1, min=0.5, max=8, step=0.05, description="TFR"),
        boys=widgets.IntSlider(105, 100, 125, description="Boys per 100 girls"),
    )


def _draw(left: Axes, right: Axes, name: str, year: int, level: float, boys: int) -> str:
    home = load_country(name)
    actual = home.fertility.loc[year, "female"]
    rates = actual * level / tfr(actual)
    table = life_table(home.mortality.loc[year, "female"], sex="female")
    net, gross = nrr(rates, table, boys), grr(rates, boys)

    possible = 1000 * rates.loc[10:54]
    born = possible * table.loc[10:54, "Lx"] / table.loc[0, "lx"]
    daughters = born * 100 / (100 + boys)
    ages = possible.index + 0.5
    left.plot(ages, possible, color=INK, linewidth=1.2, label="if no girl died")
    left.fill_between(ages, born, possible, color="#BBBBBB", linewidth=0, label="lost to deaths")
    left.fill_between(ages, daughters, born, color=MALE, linewidth=0, label="sons")
    left.fill_between(ages, daughters, color=FEMALE, linewidth=0, label="daughters")
    left.set(xlim=(10, 55), ylim=(0, 1.3 * possible.max()))
    left.legend(frameon=False, loc="upper center", ncols=2, fontsize=9)
    finish(
        left,
        f"Mortality takes {1 - net / gross:.1%} of the births",
        "age",
        "Births a year per 1,000 girls born",
    )

    sizes = [100 * net**generation for generation in range(len(GENERATIONS))]
    bars = right.bar(range(len(sizes)), sizes, color=FEMALE, tick_label=GENERATIONS)
    right.bar_label(bars, [f"{size:,.0f}" for size in sizes], padding=2, color=INK)
    right.set_ylim(0, 1.15 * max(sizes))
    finish(right, f"Each generation is {net:.2f} times the last", None, "Number born")
    return (
        f"{name}, {year}: with a TFR of {level:.2f} and {boys} boys per 100 girls, the GRR would "
        f"be {gross:.2f} and the NRR {net:.2f}. Replacement level is {level / net:.2f}. The UN's "
        f"estimate of the actual TFR is {tfr(actual):.2f}. Single ages are interpolated from age "
        "groups, and the generations assume fixed rates and no migration."
    )
