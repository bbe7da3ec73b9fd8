import re

import pytest

import demolib as dl


def shown(country, **settings):
    row, _, caption = dl.explore.backtest(country).children
    controls = {control.description: control for control in row.children}
    for name, value in settings.items():
        controls[name].value = value
    return [float(x) for x in re.findall(r"\d+\.\d+", caption.value.split(">", 1)[1])]


@pytest.mark.parametrize(("country", "unit"), [("Niger", 1e6), ("Monaco", 1e3)])
def test_the_population_is_that_of_the_backtest_table(country, unit):
    whole = dl.country(country)
    table = dl.backtest(whole, 1990, paths=100, seed=1)
    expected = [*table.loc["population", 2020][["median", "low", "high"]]]
    expected.append(whole.population.loc[2020].to_numpy().sum())
    assert shown(country) == pytest.approx([value / unit for value in expected], abs=0.005)


@pytest.mark.parametrize(("country", "start"), [("South Korea", 1970), ("Qatar", 2010)])
def test_every_control_reaches_the_forecast(country, start):
    whole = dl.country(country)
    table = dl.backtest(whole, start, paths=100, seed=1, method=dl.Resampling(), level=0.5)
    expected = [*table.loc["tfr", 2020][["median", "low", "high"]]]
    expected.append(whole.fertility.loc[2020, "female"].sum())
    settings = {"Last year known": start, "Interval (%)": 50}
    numbers = shown(country, Measure="TFR", Method="resampling", **settings)
    assert numbers == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("start", "holding"),
    [(2000, {"default (all countries)"}), (1990, {"resampling", "Lipps and Betz"})],
)
def test_the_methods_that_hold_russian_men_are_those_that_the_lesson_names(start, holding):
    settings = {"Measure": "Life expectancy, men", "Last year known": start}
    for method in ("default (all countries)", "resampling", "Lipps and Betz"):
        _, low, high, truth = shown("Russia", **settings, Method=method)
        assert (low <= truth <= high) == (method in holding), method
