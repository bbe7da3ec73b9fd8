import re

import numpy as np
import pandas as pd
import pytest

import demolib as dl


def caption(*values):
    row, _, text = dl.explore.lee_carter(values[0]).children
    for control, value in zip(row.children, values, strict=True):
        control.value = value
    return text.value


@pytest.mark.parametrize(
    ("sex", "first", "last", "jump_off"),
    [("male", 1950, 1970, "observed"), ("female", 1933, 1989, "fitted")],
)
def test_the_forecast_agrees_with_one_from_principal_components(sex, first, last, jump_off):
    rates = dl.example("usa_mortality")[sex]
    logs = np.log(rates.loc[first:last].unstack())
    b = np.linalg.eigh(logs.cov())[1][:, -1]
    k = (logs - logs.mean()) @ b
    start = logs.loc[last] if jump_off == "observed" else logs.mean() + b * k.loc[last]
    h, changes = 2019 - last, k.diff().dropna()
    spread = 1.645 * changes.std() * np.sqrt(h + h**2 / len(changes))
    steps = h * changes.mean() + np.array([-spread, 0, spread])
    futures = [pd.Series(np.exp(start + b * step)) for step in steps]
    low, median, high = sorted(dl.life_expectancy(m, sex=sex) for m in futures)
    real = dl.life_expectancy(rates.loc[2019], sex=sex)

    text = caption("USA", sex, (first, last), jump_off).split("The forecast for 2019")[1]
    shown = [float(number) for number in re.findall(r"\d\d\.\d", text)]
    assert shown == pytest.approx([median, low, high, real], abs=0.051)


@pytest.mark.parametrize(
    ("country", "window", "used", "year"),
    [
        ("USA", (1933, 1933), "1933–1942", 2002),
        ("USA", (2022, 2022), "2013–2022", 2050),
        ("Denmark", (1933, 1940), "1974–1983 with deaths", 2012),
        ("Denmark", (1933, 2022), "1974–2012 with deaths", 2050),
    ],
)
def test_a_window_too_short_or_outside_the_data_is_moved_openly(country, window, used, year):
    text = caption(country, "male", window, "observed")
    assert f"fitted to {used}" in text and f"forecast for {year}" in text and "was moved" in text


def test_interpolated_countries_are_refused():
    with pytest.raises(ValueError, match="real death rates"):
        dl.explore.lee_carter("Niger")
