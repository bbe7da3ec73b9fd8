import re

import numpy as np
import pytest

import demolib as dl

KIN = ["siblings", "nieces_and_nephews", "aunts_and_uncles", "cousins"] + [
    prefix + name for prefix in ("", "grand", "great_grand") for name in ("parents", "children")
]


def move(country, **values):
    row, _, caption = dl.explore.family(country).children
    for control in row.children:
        control.value = values.get(control.description.split()[-1].lower(), control.value)
    return caption.value, [float(number) for number in re.findall(r" (\d+\.\d) ", caption.value)]


def test_changing_rates_give_the_total_of_kinship(germany):
    caption, (shown, _) = move("Germany", year=2050, age=70)
    table = dl.kinship(germany, KIN, 2050, 70).xs("female", level="sex")
    assert shown == pytest.approx(table["living"].sum(), abs=0.05)
    assert "UN projections" in caption


def test_constant_rates_agree_roughly_with_the_matrix_model(germany):
    _, (shown, _) = move("Germany", rates="this year's rates for ever")
    survival, fertility = np.exp(-germany.mortality.loc[2020]), germany.fertility.loc[2020]
    table = dl.kin_matrix_model(survival, fertility, kin=KIN)
    # The models time births differently, and these male rates are not the stable population's.
    assert shown == pytest.approx(table["living"].loc[:, "female", 30].sum(), rel=0.05)


@pytest.mark.parametrize(("country", "year", "age"), [("Niger", 1950, 95), ("Qatar", 2100, 0)])
def test_the_ends_of_the_controls(country, year, age):
    caption, numbers = move(country, year=year, age=age)
    assert f"{country}, {year}: a woman of {age}" in caption
    assert len(numbers) == 2
    assert min(numbers) > 2
