import numpy as np
import pandas as pd
import pytest

import demolib as dl
from demolib.stochastic.lee_carter import first_component

A, B, K = np.array([-5.0, -7, -2]), np.array([0.6, 0.5, -0.1]), np.array([2.0, 0.4, -0.8, -1.6])
Z = 1.6448536269514722  # the 95% quantile of the normal distribution
US = dl.example("usa_mortality")["male"]
DEATHS = dl.example("denmark_deaths")["female"]
DANES = DEATHS / dl.example("denmark_exposure")["female"]


def series(values, years=None, ages=(0, 30, 70)):
    years = range(2000, 2000 + len(values)) if years is None else years
    index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    return pd.Series(np.ravel(values), index)


EXACT = series(np.exp(A + np.outer(K, B)))


def close(found, expected, tolerance=1e-9):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


@pytest.mark.reference
@pytest.mark.parametrize("sex", ["female", "male"])
def test_france_as_in_the_r_package_demography(reference, sex):
    def read(part):
        return pd.read_csv(reference / f"r_packages/leecarter/fra_{sex}_1950_2006_{part}.csv")

    fit = dl.lee_carter(read("input").set_index(["year", "age"])["mx"])
    close(fit.ax, read("ax_bx")["ax"])
    close(fit.bx, read("ax_bx")["bx"])
    close(fit.kt, read("kt")["kt_none"])
    k = dl.random_walk(fit.kt).quantiles(2036, (0.025, 0.5, 0.975)) - fit.kt.loc[2006]
    intercept, slope = {"female": (0.053, 2.8), "male": (0.045, 2.684)}[sex]
    for ours, theirs in (("fitted", "fit"), ("observed", "actual")):
        expected = read("forecast").query(f"adjust == 'none' and jumpchoice == '{theirs}'")
        close(k, expected[["dk_lower95", "dk", "dk_upper95"]])
        rates = fit.forecast(2036, jump_off=ours)[0.5]
        np.testing.assert_allclose(rates.unstack()[[0, 65]], expected[["m0", "m65"]], rtol=1e-9)
        # With their rule for the years lived by infants who die.
        table = dl.life_table(rates, ax=intercept + slope * rates.loc[:, [0]])
        close(table["ex"].loc[:, 0], expected["e0"])
        close(fit.life_expectancy(2036, jump_off=ours, sex=sex)[0.5], expected["e0"], 0.001)


@pytest.mark.parametrize("weights", [None, series(np.arange(12.0).reshape(4, 3))])
@pytest.mark.parametrize("form", ["log", "logit"])
def test_known_parameters_come_back(form, weights):
    q = 1 / (1 + 1 / EXACT)
    mx = EXACT if form == "log" else -np.log(1 - q)
    shuffled = mx.sample(frac=1, random_state=1)
    fit = dl.lee_carter(shuffled, weights=weights, form=form)
    close([*fit.ax, *fit.bx, *fit.kt, fit.explained], [*A, *B, *K, 1])
    pd.testing.assert_series_equal(fit.fitted, mx, check_names=False)
    assert shuffled.equals(mx.sample(frac=1, random_state=1))
    assert f"({form}) of 2000-2003" in repr(fit)


def test_b_is_the_first_eigenvector_of_the_covariances_and_equal_weights_change_nothing():
    values, vectors = np.linalg.eigh(np.log(US.unstack()).cov())
    for weights in (None, 0 * US + 7):
        fit = dl.lee_carter(US, weights=weights)
        close(fit.bx, vectors[:, -1] / vectors[:, -1].sum())
        close([fit.explained, fit.kt.sum()], [values[-1] / values.sum(), 0])


def test_the_weighted_fit_meets_its_normal_equations_despite_zero_deaths():
    fit = dl.lee_carter(DANES, weights=DEATHS)
    errors = (DEATHS * np.log(DANES.where(DANES > 0) / fit.fitted)).fillna(0).unstack()
    close([*errors.sum(), *(fit.kt @ errors), *(errors @ fit.bx)], 0, 1e-6)  # of 1e6 deaths
    close([fit.bx.sum(), fit.kt.sum()], [1, 0])


def test_weights_by_age_times_weights_by_year_have_a_closed_form():
    logs = np.log(US.unstack()).to_numpy()
    by_year, by_age = np.linspace(1, 5, 90), np.linspace(1, 30, 111)
    mean, root = by_year @ logs / by_year.sum(), np.sqrt(np.outer(by_year, by_age))
    u, s, v = np.linalg.svd((logs - mean) * root)
    fit = dl.lee_carter(US, weights=pd.Series(root.ravel() ** 2, US.index))
    close(np.log(fit.fitted.unstack()), mean + s[0] * np.outer(u[:, 0], v[0]) / root)
    close(fit.explained, s[0] ** 2 / np.sum(s**2))


def test_a_forecast_by_hand_with_an_age_that_moves_against_the_index():
    # Changes of -1.6, -1.2 and -0.8: drift -1.2, sigma 0.4. Three years on, k is -5.2.
    spread = Z * 0.4 * np.sqrt(3 + 9 / 3)
    expected = (A - 5.2 * B)[:, None] + np.outer(abs(B), [-spread, 0, spread])
    close(np.log(dl.lee_carter(EXACT).forecast(2006).loc[2006]), expected)


@pytest.mark.parametrize("form", ["log", "logit"])
def test_the_observed_jump_off_is_the_last_year_except_where_nobody_died(form):
    fit = dl.lee_carter(DANES, weights=DEATHS, form=form)
    last = DANES.loc[2012]
    assert (last == 0).sum() == 2
    close(fit.rates(fit.kt).loc[2012], last.where(last > 0, fit.fitted.loc[2012]))


def test_life_expectancy_is_that_of_the_opposite_quantile_of_k():
    fit = dl.lee_carter(US.loc[1950:1989])
    k = dl.random_walk(fit.kt).quantiles(2019, (0.975, 0.5, 0.333))
    found = fit.life_expectancy(2019, quantiles=(0.025, 0.5, 0.667), age=65, sex="male")
    for share, path in zip(found, k, strict=True):
        close(found[share], dl.life_expectancy(fit.rates(k[path]), age=65, sex="male"))
    close(fit.life_expectancy(2000, age=65, sex="male")[0.5], found.loc[:2000, 0.5])


def test_life_expectancy_that_turns_with_k_agrees_with_a_simulation():
    fit = dl.lee_carter(EXACT)  # the young gain and the old lose, so it has a peak
    k = np.random.default_rng(1).normal(-5.2, 0.4 * np.sqrt(3 + 9 / 3), 20_000)
    drawn = dl.life_expectancy(series(np.exp(A + np.outer(k, B))))
    assert 0.2 < (k < k[drawn.argmax()]).mean() < 0.8
    below = [(drawn < value).mean() for value in fit.life_expectancy(2006).loc[2006]]
    close(below, [0.05, 0.5, 0.95], 0.015)


@pytest.mark.parametrize("weights", [None, series(np.arange(12.0).reshape(4, 3))])
def test_rates_that_never_change_stay(weights):
    fit = dl.lee_carter(series([[0.01, 0.003, 0.1]] * 4), weights=weights)
    close([*fit.kt, *fit.bx, fit.explained], [0] * 4 + [1 / 3] * 3 + [1])
    close(fit.forecast(2050).loc[2050].T, [[0.01, 0.003, 0.1]] * 3)
    assert not first_component(np.full((7, 2), 0.1))[2].any()


def test_two_years_and_years_with_gaps_can_be_fitted():
    for years in ([2000, 2001], [2000, 2001, 2003]):
        close(dl.lee_carter(EXACT.loc[years]).fitted, EXACT.loc[years])


def test_windows_find_a_planted_shift_and_are_labelled_by_their_last_year():
    later = np.array([0.1, 0.2, 0.7])
    mx = series(np.exp(A - np.cumsum([B] * 6 + [later] * 5, axis=0) / 10))
    windows = dl.lee_carter_windows(mx, length=4).unstack()
    assert windows.index.tolist() == list(range(2003, 2011))
    close(windows.loc[:2005], [B] * 3)
    close(windows.loc[2008:], [later] * 3)
    danish = dl.lee_carter_windows(DANES, length=37, weights=DEATHS, form="logit")
    one = dl.lee_carter(DANES.loc[1975:2011], weights=DEATHS.loc[1975:2011], form="logit")
    close(danish.loc[2011], one.bx)


FIT = dl.lee_carter(EXACT)
OPPOSED = series(np.exp(A + np.outer(K, [0.3, -0.3, 0])))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dl.lee_carter(DANES), "zero at age 8 in 1992.*deaths as weights"),
        (lambda: dl.lee_carter(DANES, weights=DEATHS + 1), "zero at age 8 in 1992"),
        (lambda: dl.lee_carter(1000 * US), "divide them by 1,000"),
        (lambda: dl.lee_carter(US.loc[2000]), "one year"),
        (lambda: dl.lee_carter(US.loc[2000:2000]), "one year"),
        (lambda: dl.lee_carter(US.unstack()), "without .unstack"),
        (lambda: dl.lee_carter(US.iloc[1:]), "no number at age 0 in 1933"),
        (lambda: dl.lee_carter(US, form="ln"), "'log' or 'logit'"),
        (lambda: dl.lee_carter(DANES.loc[:2000], weights=DEATHS), r"only one has \(2001, 0\)"),
        (lambda: dl.lee_carter(EXACT, weights=-EXACT), "weights is negative"),
        (lambda: dl.lee_carter(EXACT, weights=series([[1, 0, 1]] * 4)), "At age 30.*Merge"),
        (lambda: dl.lee_carter(EXACT, weights=series(np.outer([1, 0, 1, 1], B**2))), "of 2001"),
        (lambda: dl.lee_carter(OPPOSED), "cannot be scaled to 1"),
        (lambda: dl.lee_carter(OPPOSED, weights=EXACT), "cannot be scaled to 1"),
        (lambda: dl.lee_carter(EXACT.loc[:2001]).forecast(2010), "at least three years"),
        (lambda: dl.lee_carter(EXACT.drop(2002)).life_expectancy(2010), "2001 is followed by 2003"),
        (lambda: FIT.forecast(2003), "from 2004"),
        (lambda: FIT.forecast(3000), "less far"),
        (lambda: FIT.forecast(2010, jump_off="actual"), "'observed' or 'fitted'"),
        (lambda: FIT.forecast(2010, quantiles=(5, 95)), "between 0 and 1"),
        (lambda: FIT.life_expectancy(2010, quantiles=(0, 1)), "inside 0 and 1"),
        (lambda: FIT.life_expectancy(2010, age=65), "No age group begins at 65"),
        (lambda: FIT.life_expectancy(2010, sex="women"), "sex must be"),
        (lambda: FIT.rates(-3), "one column"),
        (lambda: FIT.rates(FIT.kt.diff()), "no number for 2000"),
        (lambda: dl.lee_carter_windows(EXACT), "only 4 years"),
        (lambda: dl.lee_carter_windows(EXACT, length=1), "2 or more"),
        (lambda: dl.lee_carter_windows(EXACT.drop(2002), length=2), "without gaps"),
        (lambda: dl.lee_carter_windows(OPPOSED, length=3), "Window 2000 to 2002"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
