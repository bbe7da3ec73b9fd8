import numpy as np
import pandas as pd
import pytest

import demolib as dl

AGES = np.arange(30, 101)
LAW = pd.Series(0.00002 * np.exp(0.1 * (AGES + 0.5)), AGES)
USA = dl.example("usa_mortality")["female"]


def test_gompertz_finds_its_own_law_in_single_ages_and_in_groups():
    assert dl.gompertz(LAW) == pytest.approx((0.00002, 0.1))
    starts = np.array([30, 40, 45, 60, 90])
    grouped = pd.Series(0.00002 * np.exp(0.1 * np.array([35, 42.5, 52.5, 75, 95])), starts)
    assert dl.gompertz(grouped) == pytest.approx((0.00002, 0.1))
    assert dl.gompertz(USA).slope[1970] == pytest.approx(dl.gompertz(USA[1970]).slope)


def test_an_exact_law_is_continued_over_missing_and_erratic_rates():
    for law, truth in (("gompertz", LAW), ("kannisto", LAW / (1 + LAW))):
        damaged = truth.where(truth.index < 93).mask(truth.index == 91, 0)
        found = dl.extend_mortality(damaged, first_age=70, last_age=89, open_age=100, law=law)
        assert found.to_numpy() == pytest.approx(truth)


def test_kannisto_continues_the_human_mortality_databases_rates():
    """Its rates from 95 on are a Kannisto curve, fitted to the ages from 80 in another way."""
    ours = dl.extend_mortality(USA, first_age=80, last_age=94)
    assert ours.index.equals(USA.index)
    assert (dl.life_expectancy(ours, age=80) - dl.life_expectancy(USA, age=80)).abs().max() < 0.05


def test_smoothing_gets_closer_to_the_truth_and_keeps_the_deaths():
    exposure = pd.Series(2000.0, AGES)
    deaths = pd.Series(np.random.default_rng(1).poisson(LAW * exposure), AGES)
    assert (deaths == 0).any()
    smooth = dl.smooth_mortality(deaths, exposure)
    assert smooth.min() > 0
    assert smooth @ exposure == pytest.approx(deaths.sum())
    assert (smooth / LAW - 1).abs().mean() < (deaths / exposure / LAW - 1).abs().mean() / 2
    stiff = dl.smooth_mortality(deaths, exposure, smoothness=1e9)
    assert np.diff(np.log(stiff[:-1]), 2) == pytest.approx(0, abs=1e-5)


def test_smoothing_leaves_infants_and_the_open_group_alone():
    deaths, exposure = (
        dl.example(f"denmark_{n}").loc[2012, "male"] for n in ("deaths", "exposure")
    )
    assert dl.smooth_mortality(deaths, exposure)[[0, 99]].equals((deaths / exposure)[[0, 99]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.gompertz(LAW.loc[:85]), "open group"),
        (lambda: dl.gompertz(LAW.mask(LAW.index == 44, 0)), "at age 44 is 0"),
        (lambda: dl.gompertz(1000 * LAW), "per 1,000"),
        (
            lambda: dl.extend_mortality(LAW.mask(LAW.index == 44), first_age=70, last_age=89),
            "age 44",
        ),
        (lambda: dl.extend_mortality(1 / LAW / 1e4, first_age=70, last_age=89), "do not rise"),
        (lambda: dl.extend_mortality(LAW, first_age=70, last_age=89, law="x"), "kannisto"),
        (lambda: dl.smooth_mortality(LAW[::5], LAW[::5]), "single ages"),
        (lambda: dl.smooth_mortality(0 * LAW, LAW), "fewer than three"),
        (lambda: dl.smooth_mortality(LAW, LAW, smoothness=0), "above 0"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_last_age_inside_a_group_gets_the_one_that_was_meant():
    rates = pd.Series({60: 0.01, 65: 0.02, 70: 0.04, 75: 0.1})
    with pytest.raises(ValueError, match="use last_age=74"):
        dl.gompertz(rates, first_age=60, last_age=70)
