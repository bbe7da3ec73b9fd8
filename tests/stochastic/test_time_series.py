import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.ar_model import AutoReg

import demolib as dl

ONE_SIGMA = (0.158655, 0.841345)


@pytest.fixture(scope="module")
def e0():
    return dl.life_expectancy(dl.example("usa_mortality")["female"], sex="female")


def test_lipps_and_betzs_tfr_interval():
    model = dl.TimeSeriesModel(year=2000, last=1.404743, sigma=0.0578844)
    assert model.quantiles(2050, ONE_SIGMA).loc[2050].round(3).tolist() == [0.995, 1.814]


def test_the_random_walk_agrees_with_statsmodels(e0):
    changes = np.diff(e0)
    other = OLS(changes, np.ones(len(changes))).fit()
    walk = dl.random_walk(e0[::-1])
    assert (walk.year, walk.last) == (2022, e0[2022])
    assert [walk.constant, walk.constant_error, walk.sigma**2] == pytest.approx(
        [other.params[0], other.bse[0], other.scale], rel=1e-10
    )
    level = dl.random_walk(e0, drift=False)
    assert (level.constant, level.constant_error) == (0, 0)
    assert level.sigma**2 == pytest.approx(other.uncentered_tss / other.nobs)


def test_the_autoregression_and_its_intervals_agree_with_statsmodels(e0):
    other = AutoReg(e0.to_numpy(), 1).fit()
    model = dl.autoregression(e0)
    assert [model.constant, model.theta] == pytest.approx(other.params, rel=1e-9)
    ahead = other.get_prediction(len(e0), len(e0) + 29)
    low, middle, high = model.quantiles(2052, (ONE_SIGMA[0], 0.5, ONE_SIGMA[1])).to_numpy().T
    assert middle == pytest.approx(ahead.predicted_mean, rel=1e-9)
    # statsmodels divides the squared residuals by n, and we by n - 2.
    freedom = (other.nobs / (other.nobs - 2)) ** 0.5
    assert (high - low) / 2 == pytest.approx(ahead.se_mean * freedom, rel=1e-5)


@pytest.mark.parametrize("theta", [1, 0.7, -0.5])
def test_simulated_paths_have_the_exact_quantiles(theta):
    model = dl.TimeSeriesModel(
        year=2000, last=5, sigma=1, constant=-0.3, theta=theta, constant_error=0.4
    )
    paths = model.simulate(2020, paths=4000, seed=1)
    below = paths.le(model.quantiles(2020, [0.2])[0.2], axis=0).mean(axis=1)
    assert below.to_numpy() == pytest.approx(0.2, abs=4 * (0.2 * 0.8 / 4000) ** 0.5)
    assert model.simulate(2005, paths=3, seed=1).equals(paths.loc[:2005, :2])


def test_a_constant_series_stays_constant():
    flat = pd.Series(3.0, range(2000, 2010))
    for fit in (dl.random_walk, dl.autoregression):
        assert (fit(flat).quantiles(2020) == 3).all(axis=None)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (pd.Series({2000: 1, 2001: 2}), "only 2 years"),
        (pd.Series(1, [1990, 2000, 2010, 2020]), "1990 is followed by 2000"),
        (pd.Series([1, 2, None, 4], range(2000, 2004)), "no number for 2002"),
        ([1, 2, 3, 4], "years as labels"),
    ],
)
def test_unfit_series_are_explained(values, message):
    for fit in (dl.random_walk, dl.autoregression):
        with pytest.raises(ValueError, match=message):
            fit(values)
