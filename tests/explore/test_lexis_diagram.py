import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.lexis_diagram import _draw


def parts():
    row, _, caption = dl.explore.lexis().children
    return {control.description: control for control in row.children}, caption


def axes():
    return Figure().subplots()


def test_the_three_cuts_are_a_row_a_column_and_a_diagonal():
    left, right = Figure().subplots(1, 2)
    _draw(left, right, year=2010, age=89, data="people")
    people = dl.example("denmark_population").sum(axis=1)
    same_age, same_year, same_cohort = (line.get_ydata().tolist() for line in right.lines[:3])
    assert same_age == [people[t, 89] for t in range(2000, 2014)]
    assert same_year == [people[2010, x] for x in range(79, 99)]  # without the open group
    assert same_cohort == [people[t, t - 1921] for t in range(2000, 2014)]
    assert left.get_legend_handles_labels()[1] == ["age 89", "year 2010", "born in 1920"]


def test_the_caption_follows_the_controls():
    controls, caption = parts()
    assert "87,674 Danes were aged 43, all born in 1946" in caption.value
    controls["Data"].value, controls["Year"].value, controls["Age"].value = "male", 1970, 70
    rates = 1000 * dl.example("usa_mortality")["male"]
    for year, age in [(1980, 70), (1970, 80), (1980, 80)]:
        assert f"{rates[year, age]:.2f} at age {age} in {year}" in caption.value


@pytest.mark.parametrize(("american", "danish", "age"), [(1933, 1971, 0), (2022, 2013, 98)])
def test_the_years_follow_the_data(american, danish, age):
    controls, caption = parts()
    controls["Data"].value, controls["Year"].value, controls["Age"].value = "female", american, age
    assert f"In {american}, US women aged {age}" in caption.value
    controls["Data"].value = "people"
    assert f"On 1 January {danish}" in caption.value


def test_a_surface_takes_unstacked_tables_and_leaves_gaps_blank():
    long = pd.Series([np.nan, -2, 1, 30], [[2000, 2000, 2001, 2001], [0, 1, 0, 1]])
    long = long.rename_axis(["year", "age"])
    for values in (long, long[::-1], long.unstack("age"), long.unstack("year")):
        (mesh,) = dl.plot.surface(values, limit=5, ax=axes()).collections
        assert mesh.get_array().tolist() == [[None, 1], [-2, 30]]
        assert (mesh.norm.vmin, mesh.norm.vmax, mesh.colorbar.extend) == (-5, 5, "max")


def test_a_log_surface_leaves_zeros_blank():
    values = pd.Series([0, 1, 10, 100], [[2000, 2000, 2001, 2001], [0, 1, 0, 1]])
    (mesh,) = dl.plot.surface(values, log=True, ax=axes()).collections
    assert (mesh.norm.vmin, mesh.norm.vmax) == (1, 100)


def test_what_cannot_be_drawn_is_explained():
    with pytest.raises(ValueError, match="Pick one"):
        dl.plot.surface(dl.example("denmark_deaths"), ax=axes())
    with pytest.raises(ValueError, match="limit must"):
        dl.plot.surface(dl.example("denmark_deaths")["male"], limit=0, ax=axes())
    with pytest.raises(ValueError, match="whole numbers"):
        dl.plot.lexis((2000.5, 2006), (0, 5), ax=axes())
    with pytest.raises(ValueError, match="list of pairs"):
        dl.plot.lexis((2000, 2006), (0, 5), lives=(2001.5, 2003), ax=axes())
