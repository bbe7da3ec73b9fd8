"""Lesson 15's widget: the life lines of three generations, and the kin that they have."""

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from demolib.core.arguments import checked
from demolib.demography import as_arrays
from demolib.explore.live import country_control, live_figure, load_country
from demolib.explore.stable_kinship import living_kin
from demolib.plot.style import FEMALE, INK, MUTED, OTHERS, finish

KIN = {"children": OTHERS[0], "parents": OTHERS[2], "grandparents": OTHERS[3]}
LINES = {"ego": "-", "mother": "-.", "grandmother": ":"}
OLDEST, DARKEST = 90, 0.4  # ego's highest age, and the birth rate at which the colours end


@checked
def generations(country: str = "South Korea") -> widgets.VBox:
    """A woman's children, parents and grandparents, along the diagonals and from one year."""
    year = widgets.IntSlider(2020, 1950, 2100, 5, description="Year")
    age = widgets.IntSlider(70, 0, OLDEST, description="Her age")
    return live_figure(_draw, name=country_control(country), year=year, age=age)


def _draw(left: Axes, right: Axes, name: str, year: int, age: int) -> str:
    home = load_country(name)
    first, arrays = home.years[0], as_arrays(home)
    rates, women = arrays.fertility[:, 0], arrays.population[:, 0]
    surface = rates[np.maximum(np.arange(year - 110, year + 1) - first, 0)].T
    edges = (year - 110, year + 1, 0, len(surface))
    left.imshow(surface, "Oranges", vmax=DARKEST, aspect="auto", origin="lower", extent=edges)
    left.axvspan(year - 110, max(first, year - 110), color=MUTED, alpha=0.15, linewidth=0)
    left.axvline(year + 0.5, color=FEMALE, linewidth=1)
    born = year - age - 1
    left.plot(year, age + 0.5, "o", color=INK, clip_on=False)
    for who, style in LINES.items():
        left.plot([born + 0.5, year], [0, year - born - 0.5], style, c=INK, label=f"{who}, {born}")
        row = max(born - first, 0)
        born -= round(float(np.average(home.ages, weights=rates[row] * women[row])) + 0.5)
    left.legend(title="Born in", loc="upper left", fontsize=9, framealpha=0.9)
    left.set(xlim=(year - 110, year + 4), ylim=(0, 100))
    finish(left, "Each meets the birth rates of her time", "year", "Age (years)").grid(False)

    changing = living_kin(name, year, tuple(KIN), OLDEST, constant=False)
    fixed = living_kin(name, year, tuple(KIN), OLDEST, constant=True)
    for kin, colour in KIN.items():
        right.plot(changing[kin], "o-", color=colour, lw=2, markevery=[age], label=kin)
        right.plot(fixed[kin], "o--", color=colour, lw=1.2, markevery=[age], mfc="white")
    right.set(xlim=(-2, OLDEST + 2), ylim=(0, 1.2 * np.max([changing, fixed], initial=4)))
    right.legend(frameon=False, ncols=3, loc="upper center", fontsize=9, columnspacing=1)
    finish(right, f"Dashed: the rates of {year} for ever", f"Her age in {year}", "Living relatives")

    counts = (f"{changing.at[age, k]:.2f} {k} ({fixed.at[age, k]:.2f})" for k in KIN)
    return (
        f"{name}, {year}: a woman of {age} has, alive, {', '.join(counts)}. In brackets: with that "
        "year's rates for ever. Darker orange is a higher birth rate. The mother and her mother "
        "gave birth at the mean age of their time, and their lines go on whether or not they live. "
        f"UN rates, interpolated; held fixed before {first} (grey), and projected after "
        f"{home.last_observed}. The ages of fathers are assumed."
    )
