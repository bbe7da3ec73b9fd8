"""Lesson 00's widget: when does the mid-year population stand in for the person-years?"""

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from demolib.explore.live import live_figure
from demolib.plot.style import FORECAST, INK, OTHERS, finish

RESIDENTS, DEATHS = 1000, 240
ARRIVE, LEAVE = 5, 8  # months gone by: the workers stay from 1 June to 31 August


def person_years() -> widgets.VBox:
    """A made-up village in the year of an epidemic: its person-years, and two stand-ins."""
    return live_figure(
        _draw,
        months=widgets.IntRangeSlider(value=(1, 12), min=1, max=12, description="Deaths in months"),
        workers=widgets.IntSlider(value=0, min=0, max=800, step=100, description="Summer workers"),
    )


def _draw(left: Axes, right: Axes, months: tuple[int, int], workers: int) -> str:
    first, last = months
    residents = np.interp(range(13), [first - 1, last], [RESIDENTS, RESIDENTS - DEATHS])
    visitors = np.array([workers * (ARRIVE <= month < LEAVE) for month in range(12)])
    # The people at the start and the end of each month, with a straight line between the two.
    time = np.repeat(range(13), 2)[1:-1]
    people = residents[time] + np.repeat(visitors, 2)
    lived, mean, june = people.mean(), people[[0, -1]].mean(), residents[6] + workers

    left.fill_between(time, people, color=FORECAST, alpha=0.25, linewidth=0)
    left.plot(time, people, color=FORECAST, linewidth=2)
    left.plot([0, 12], people[[0, -1]], "o", color=INK, clip_on=False, zorder=3)
    left.plot(6, june, "s", color=OTHERS[2])
    left.text(6, 330, f"{lived:,.0f} person-years", ha="center", color=INK)
    left.set(xlim=(0, 12), ylim=(0, 2000))
    left.set_xticks(range(0, 13, 3), ["1 Jan", "1 Apr", "1 Jul", "1 Oct", "1 Jan"])
    finish(left, "The green area is the time lived", None, "People in the village")

    names = ["Time really\nlived", "Mean of two\nstocks (dots)", "30 June\n(square)"]
    bars = right.bar(
        range(3), [lived, mean, june], tick_label=names, color=[FORECAST, INK, OTHERS[2]]
    )
    right.bar_label(bars, fmt="{:,.0f}", padding=3, color=INK)
    right.set_ylim(0, 2000)
    misses = sum(round(guess) != round(lived) for guess in (mean, june))
    verdict = ["Both stand-ins are right", "One stand-in misses", "Both stand-ins miss"][misses]
    finish(right, verdict, None, "Person-years")

    period = f"month {first}" if first == last else f"months {first} to {last}"
    return (
        f"A made-up village of {RESIDENTS:,}, with {DEATHS} deaths spread evenly over {period}, "
        f"and {workers} workers who stay from June to August. Its death rate is "
        f"{1000 * DEATHS / lived:.0f} per 1,000 person-years. The mean of the two stocks gives "
        f"{1000 * DEATHS / mean:.0f}, and the count on 30 June gives {1000 * DEATHS / june:.0f}."
    )
