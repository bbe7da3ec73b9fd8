import re

import numpy as np
import pytest

import demolib as dl


def parts(widget):
    row, picture, caption = widget.children
    return {control.description: control for control in row.children}, picture, caption


def numbers(caption):
    """Both standardised rates, their ratio, and both crude rates."""
    return [float(x) for x in re.findall(r"\d+\.\d+", caption.value.split(">", 1)[1])]


def mid_year(name, year):
    population = dl.country(name).population
    return (population.loc[year].to_numpy() + population.loc[year + 1].to_numpy()) / 2


def by_hand(name, standard):
    mortality = dl.country(name).mortality.loc[2020].to_numpy()
    rates = np.average(mortality, axis=1, weights=mid_year(name, 2020))
    return 1000 * np.average(rates, weights=standard.sum(axis=1))


@pytest.mark.parametrize(
    ("first", "second", "standard", "year"),
    [("Niger", "Monaco", "Qatar", 1950), ("Qatar", "Germany", "South Korea", 2090)],
)
def test_the_caption_has_the_weighted_means(first, second, standard, year):
    controls, _, caption = parts(dl.explore.standardisation(first, second, standard))
    controls["Standard's year"].value = year
    a, b = (by_hand(name, mid_year(standard, year)) for name in (first, second))
    crude = [round(by_hand(name, mid_year(name, 2020)), 1) for name in (first, second)]
    assert numbers(caption) == [round(a, 1), round(b, 1), round(a / b, 2), *crude]
    assert ("projection" in caption.value) == (year > 2020)


def test_a_country_that_is_its_own_standard_keeps_its_crude_rate():
    controls, _, caption = parts(dl.explore.standardisation("Egypt", "Egypt"))
    controls["Standard"].value, controls["Standard's year"].value = "Egypt", 2020
    assert numbers(caption) == [6.4, 6.4, 1, 6.4, 6.4]


def test_the_ranking_flips_where_the_lesson_says():
    controls, picture, caption = parts(dl.explore.standardisation())
    controls["Compare"].value, controls["Standard's year"].value = "South Africa", 1980
    before = picture.value
    assert numbers(caption)[2] > 1
    controls["Standard's year"].value = 1990
    assert numbers(caption)[2] < 1
    assert picture.value != before
