import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.changing_kinship import _draw

KIN = ["children", "parents", "grandparents"]


def move(country, year, age):
    """The caption, the kin under changing rates, and those under fixed rates."""
    row, _, caption = dl.explore.generations(country).children
    row.children[1].value, row.children[2].value = year, age
    pairs = re.findall(r"(\d\.\d\d) \w+ \((\d\.\d\d)\)", caption.value)
    return caption.value, *np.array(pairs, dtype=float).T


def panel(name, year, age):
    left, right = Figure().subplots(1, 2)
    _draw(left, right, name, year, age)
    return left


def test_changing_rates_give_the_numbers_of_kinship(germany):
    _, changing, _ = move("Germany", 2050, 35)
    living = dl.kinship(germany, KIN, 2050, 35)["living"]
    assert changing == pytest.approx([living[k, "female", 2050, 35] for k in KIN], abs=0.0051)


def test_fixed_rates_agree_roughly_with_the_matrix_model(germany):
    _, _, fixed = move("Germany", 2020, 50)
    survival, fertility = np.exp(-germany.mortality.loc[2020]), germany.fertility.loc[2020]
    living = dl.kin_matrix_model(survival, fertility, kin=KIN)["living"]
    # The two models time births and deaths differently.
    assert fixed == pytest.approx([living[k, "female", 50] for k in KIN], abs=0.08)


def test_the_life_lines_are_a_generation_apart(germany):
    lines = panel("Germany", 2020, 30).get_legend_handles_labels()[0]
    ego, mother, grandmother = (line.get_xydata() for line in lines)
    assert ego.tolist() == [[1989.5, 0], [2020, 30.5]]
    for child, parent in ((ego, mother), (mother, grandmother)):
        year = int(child[0, 0])
        births = (germany.fertility * germany.population).loc[year, "female"]
        mean_age = np.average(births.index + 0.5, weights=births)
        assert child[0, 0] - parent[0, 0] == pytest.approx(mean_age, abs=0.5)


def test_the_surface_has_each_rate_in_its_year_and_holds_the_first_before(germany):
    (image,) = panel("Germany", 2020, 30).images
    start = image.get_extent()[0]
    for shown, year in ((1920, 1950), (1964, 1964), (2020, 2020)):
        assert image.get_array()[25, shown - start] == germany.fertility.loc[(year, 25), "female"]


@pytest.mark.parametrize("country", ["Niger", "Qatar"])
@pytest.mark.parametrize(("year", "age"), [(1950, 0), (1950, 90), (2100, 0), (2100, 90)])
def test_the_ends_of_the_controls(country, year, age):
    caption, changing, fixed = move(country, year, age)
    assert f"{country}, {year}: a woman of {age}" in caption
    for children, parents, grandparents in (changing, fixed):
        assert (children > 0) == (age > 0) and parents <= 2 and grandparents <= 4
