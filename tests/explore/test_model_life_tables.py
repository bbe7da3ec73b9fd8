import re

import numpy as np
import pytest

import demolib as dl


def shown(country, sex, year, e0, beta):
    """Set the controls, and read deaths per 1,000 (country, model) under 5 and from 15 to 60."""
    row, _, caption = dl.explore.model_life_table(country).children
    for control, value in zip(row.children[1:], (sex, year, e0, beta), strict=True):
        control.value = value
    found = re.findall(r"(\d+) die before \d+ \(model: (\d+)\)", caption.value)
    return np.array(found, float).T


def risks(alive):
    return [1000 * (1 - alive[5]), 1000 * (1 - alive[60] / alive[15])]


def test_it_starts_with_the_model_nearest_to_the_countrys_men():
    row, _, caption = dl.explore.model_life_table("Russia").children
    assert [control.value for control in row.children] == ["Russia", "male", 2020, 66, 1]
    assert "life expectancy is 66.3 years" in caption.value


@pytest.mark.parametrize(
    ("country", "sex", "year", "e0", "beta"),
    [
        ("Niger", "male", 2020, 59, 1),
        ("Qatar", "female", 2000, 30, 1.6),
        ("Monaco", "female", 2020, 90, 0.6),
        ("South Korea", "male", 1950, 90, 1.6),
        ("Zimbabwe", "male", 2000, 30, 0.6),
    ],
)
def test_the_tilted_model_keeps_its_life_expectancy(country, sex, year, e0, beta):
    real, model = shown(country, sex, year, e0, beta)
    rates = dl.country(country).mortality.loc[year, sex].to_numpy()
    assert real == pytest.approx(risks(np.exp(-np.cumsum([0, *rates]))), rel=0.02, abs=0.6)

    # Brass's curves for a fine grid of alphas, and the one whose area is nearest to e0.
    table = dl.model_life_table(e0, sex, single_ages=True)
    old = table["lx"].to_numpy() / 100_000
    step = 0.1  # beyond 100, the standard goes on at its last rate
    beyond = old[-1] * np.exp(-table["mx"].iloc[-1] * np.arange(step / 2, 60, step))
    odds = np.exp(2 * np.linspace(-1.5, 1.5, 6001))[:, None]
    curves, tails = (1 / (1 + odds * (1 / alive - 1) ** beta) for alive in (old, beyond))
    areas = curves[:, 1:].sum(axis=1) - np.diff(curves) @ table["ax"].to_numpy()[:-1]
    nearest = np.abs(areas + step * tails.sum(axis=1) - e0).argmin()
    assert model == pytest.approx(risks(curves[nearest]), abs=1)
