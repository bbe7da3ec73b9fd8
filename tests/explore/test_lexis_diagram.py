import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.lexis_diagram import _draw


def parts():
    row, _, caption = dl.explore.lexis().children
    return {control.description: control for control in row.children}, caption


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
