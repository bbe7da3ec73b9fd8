import numpy as np
import pandas as pd
import pytest

import demolib as dl

YEARS = np.array([1950, 1955, 1970, 1980, 2000, 2020])
NOISE = np.array([1.01, 0.99, 1.02, 0.98, 1.0, 1.01])


def logistic(ceiling, rate, midpoint):
    return pd.Series(ceiling / (1 + np.exp(-rate * (YEARS - midpoint))), YEARS)


def test_two_totals_give_the_rate_that_joins_them():
    curve = dl.exponential_growth({2000: 80, 1990: 160})
    assert curve.rate == pytest.approx(-np.log(2) / 10)
    assert (curve.year, curve.size) == pytest.approx((1990, 160))
    assert curve.at(range(2010, 2021, 10)).to_dict() == pytest.approx({2010: 40, 2020: 20})
    assert dl.doubling_time(-curve.rate) == pytest.approx(10)


def test_more_totals_give_the_regression_line_of_their_logarithms():
    totals = pd.Series(7 * np.exp(0.02 * (YEARS - 1950)) * NOISE, YEARS)
    t, y = YEARS - YEARS.mean(), np.log(totals.to_numpy())
    curve = dl.exponential_growth(totals)
    assert curve.rate == pytest.approx(t @ y / (t @ t))
    assert curve.at(YEARS.mean()) == pytest.approx(np.exp(y.mean()))


@pytest.mark.parametrize("true", [(5e7, 0.04, 1975), (3, 0.02, 2080), (80, 0.15, 1940)])
def test_a_logistic_curve_is_recovered_from_any_stretch_of_it(true):
    totals = logistic(*true)
    curve = dl.logistic_growth(totals[::-1])
    assert (curve.ceiling, curve.rate, curve.midpoint) == pytest.approx(true, rel=1e-6)
    assert curve.at(YEARS).to_numpy() == pytest.approx(totals.to_numpy())
    assert curve.at([-1e6, 1e6]).tolist() == [0, curve.ceiling]


def test_three_even_steps_give_the_ceiling_of_the_closed_formula():
    a, b, c = 19.8, 43.8, 51.8
    ceiling = (2 * a * b * c - b**2 * (a + c)) / (a * c - b**2)
    assert dl.logistic_growth({0: a, 35: b, 70: c}).ceiling == pytest.approx(ceiling)


def test_no_nearby_logistic_curve_fits_noisy_totals_better():
    totals = logistic(100, 0.05, 1980) * NOISE
    curve = dl.logistic_growth(totals)
    best = np.array([curve.ceiling, curve.rate, curve.midpoint])
    steps = np.random.default_rng(1).normal(size=(200, 3)) * [0.01, 1e-5, 0.01]
    errors = [((totals / logistic(*p) - 1) ** 2).sum() for p in (best, *(best + steps))]
    assert np.argmin(errors) == 0


@pytest.mark.parametrize(
    ("totals", "words"),
    [
        ({1950: 1, 2000: 2}, "at least 3 years"),
        ({0: 1, 1: 2, 2: 4, 3: 8}, "no ceiling"),
        ({0: 1, 1: 1.1, 2: 2, 3: 8}, "no ceiling"),
        ({0: 8, 1: 4, 2: 3}, "have fallen by 2"),
        ({0: 5, 1: 9, 2: 7}, "have fallen by 2"),
        ({0: 5, 1: 5, 2: 5}, "stay the same"),
        ({0: 1, 1: 5, 2: 5, 3: 5}, "not S-shaped"),
    ],
)
def test_totals_that_are_no_s_curve(totals, words):
    with pytest.raises(ValueError, match=words):
        dl.logistic_growth(totals)


@pytest.mark.parametrize(
    ("totals", "words"),
    [
        ({1950: 1}, "at least 2 years"),
        ({1950: 0, 1960: 1}, "1950 must be a number above zero"),
        ({1950: 1, 1960: np.nan}, "1960 must be a number above zero"),
        ({1950: 1, 1960: "1,5"}, "not '1,5'"),
        ({1950: 1, "total": 2}, "years must be numbers"),
        (pd.Series([1, 2], [1950, 1950]), "two rows for 1950"),
        ([1, 2], "one number for each year"),
        (pd.Series({(1950, 0): 1, (1950, 1): 2}), "groupby"),
    ],
)
def test_bad_totals(totals, words):
    with pytest.raises(ValueError, match=words):
        dl.exponential_growth(totals)


@pytest.mark.parametrize(
    ("rate", "words"),
    [(0, "never doubles"), (-0.01, "halves in 69.3"), (2, "divide by 100"), (np.nan, "one number")],
)
def test_rates_without_a_doubling_time(rate, words):
    with pytest.raises(ValueError, match=words):
        dl.doubling_time(rate)


def test_a_total_too_large_to_compute():
    with pytest.raises(ValueError, match="too large"):
        dl.exponential_growth({0: 1, 1: 2}).at(2000)
