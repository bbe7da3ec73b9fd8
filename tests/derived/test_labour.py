import numpy as np
import pandas as pd
import pytest

import demolib as dl

SERIES = dl.example("illustrative_participation_series")
Z, K = SERIES["part_time"], SERIES["unemployment"]
EXACT = -0.036112 + 0.02 * Z - 0.0045 * K  # the IAB's equation for married women aged 35-39


def test_groups_and_sexes_by_hand(germany):
    rates = pd.DataFrame(
        {"female": [0.5, 0.8, 0], "male": [0.6, 0.9, 0]}, ["15-24", "25-64", "65+"]
    )
    people = germany.population.loc[2030]
    expected = people.loc[15:24].sum() @ [0.5, 0.6] + people.loc[25:64].sum() @ [0.8, 0.9]
    assert dl.labour_force(germany, rates)[2030] == pytest.approx(expected)


def test_rates_run_straight_between_their_years_and_rest_outside(germany):
    rates = pd.Series({(2020, 20): 0.6, (2020, 65): 0, (2030, 20): 0.8, (2030, 65): 0})
    found = dl.labour_force(germany, rates, [2010, 2024, 2040])
    adults = germany.population.query("20 <= age < 65").sum(axis=1).groupby("year").sum()
    assert (found / adults).dropna().tolist() == pytest.approx([0.6, 0.68, 0.8])


def test_a_forecast_gives_the_quantiles_of_its_paths(germany, monkeypatch):
    monkeypatch.setattr("demolib.stochastic.source.PATHS_AT_ONCE", 2)
    runs, years = dl.forecast(germany, 2045, paths=5, seed=1), [2000, 2021, 2045]
    each = [runs.path(i).population.query("20 <= age < 65").sum(axis=1) for i in range(5)]
    totals = pd.concat(each, axis=1).groupby("year").sum().loc[years]
    found = dl.labour_force(runs, pd.Series({20: 1, 65: 0}), years, quantiles=[0.1, 0.5])
    assert found.to_numpy() == pytest.approx(totals.quantile([0.1, 0.5], axis=1).T.to_numpy())


@pytest.mark.parametrize(
    ("rates", "options", "message"),
    [
        ({20: 80, 65: 0}, {}, "not percentages"),
        ({20: 0.8, 60: 0.5}, {}, "where work ends"),
        ({"20-64": 0.8, "65-69": 0.2}, {}, "where work ends"),
        ({20: 0.8, 65: 0}, {"quantiles": 0.5}, "need a Forecast"),
        ({20: 0.8, 65: 0}, {"years": 2101}, "1950 to 2100"),
    ],
)
def test_bad_input_is_explained(germany, rates, options, message):
    with pytest.raises(ValueError, match=message):
        dl.labour_force(germany, pd.Series(rates), **options)


def test_the_iabs_worked_example():
    fit = dl.hidden_reserve(EXACT, K, full_employment=3, trend=Z)
    assert fit.coefficients.tolist() == pytest.approx([-0.036112, 0.02, -0.0045])
    assert fit.potential.tolist() == pytest.approx((-0.036112 + 0.02 * Z - 0.0045 * 3).tolist())
    assert fit.reserve[1984] == pytest.approx(-0.0045 * (3 - 12.9))
    assert (K[1970], fit.reserve[1970]) == (2.9, 0)  # footnote 13


def test_noisy_rates_meet_the_normal_equations():
    b = dl.hidden_reserve(SERIES["participation"], K, full_employment=3, trend=Z).coefficients
    residuals = SERIES["participation"] - b["constant"] - b["trend"] * Z - b["unemployment"] * K
    assert [residuals.sum(), residuals @ Z, residuals @ K] == pytest.approx([0] * 3, abs=1e-9)


def test_many_groups_go_on_into_a_projection(germany):
    women = pd.concat({20: EXACT, 65: 0 * EXACT}, names=["age", "year"]).swaplevel()
    rates = pd.DataFrame({"female": women, "male": women / 2})
    fit = dl.hidden_reserve(rates, K, full_employment=3, until=2000)
    assert fit.coefficients.loc[("male", 20), "unemployment"] == pytest.approx(-0.00225)
    adults = germany.population.query("20 <= age < 65").groupby("year").sum() @ np.array([1, 0.5])
    potential = -0.036112 + 0.02 * 38 - 0.0045 * 3  # z rises by 0.5 a year, to 38 in 2000
    assert dl.labour_force(germany, fit.potential)[2000] == pytest.approx(potential * adults[2000])
    assert dl.labour_force(germany, fit.reserve)[1984] == pytest.approx(0.04455 * adults[1984])
    one_sex = dl.hidden_reserve(women, K, full_employment=3)
    assert one_sex.reserve[1984, 20] == pytest.approx(0.04455)


@pytest.mark.parametrize(
    ("rates", "indicator", "options", "message"),
    [
        (100 * EXACT, K, {}, "not percentages"),
        (EXACT, K / 100, {}, "same unit"),
        (EXACT, K, {"full_employment": 0.03}, "same unit"),
        (EXACT, K.drop(1980), {}, "no number for 1980"),
        (EXACT.head(3), K, {}, "at least 5 years"),
        (EXACT, Z, {"full_employment": 22}, "goes up and down"),
        (EXACT + 0.01 * K, K, {}, "rises with unemployment"),
        (EXACT, K, {"until": 2060}, "In 2029"),  # when z reaches 52.5
        (EXACT, K, {"until": 2000, "trend": Z}, "trend has no number for 1996"),
    ],
)
def test_bad_series_are_explained(rates, indicator, options, message):
    with pytest.raises(ValueError, match=message):
        dl.hidden_reserve(rates, indicator, **{"full_employment": 3, **options})
