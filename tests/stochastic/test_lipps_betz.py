import numpy as np
import pandas as pd
import pytest
from helpers import table, toy_parts

import demolib as dl
from demolib.stochastic.lipps_betz import LogisticTrend, _stationary, _walk

YEARS, AGES = range(1980, 2010), range(81)
PLAIN = dl.LippsBetz(span=1, decline=0, mortality_doubt=0, migration_doubt=0)


def normal_curve(age, level, mean, spread):
    return level * np.exp(-((age + 0.5 - mean) ** 2) / (2 * spread**2)) / (spread * 2.50662827)


def test_no_other_bell_curve_is_nearer_to_lopsided_rates():
    rates = dl.country("India").fertility.loc[[1960, 2020], "female"]
    for year, best in dl.gaussian_fertility(rates).iterrows():
        f = rates.loc[year]
        nudges = np.vstack([np.zeros(3), 1e-3 * np.eye(3), -1e-3 * np.eye(3)])
        misses = [((f - normal_curve(f.index, *(best + d))) ** 2).sum() for d in nudges]
        assert np.argmin(misses) == 0


def test_a_bell_curve_needs_three_ages():
    with pytest.raises(ValueError, match="three or more ages"):
        dl.gaussian_fertility(pd.Series({20: 0.1, 25: 0.1, 30: 0}))


@pytest.mark.reference
def test_west_german_fertility_has_lipps_and_betzs_parameters(west_germany):
    fitted = dl.gaussian_fertility(west_germany.fertility.loc[1973:2000, "female"])
    # Their tables 1 and 2, from another edition of the data: within their 95% intervals.
    assert 1.383302 < fitted["level"].mean() < 1.426183
    assert 0.0437688 < fitted["level"].std() < 0.072
    trend = LogisticTrend(fitted["mean"].to_numpy())
    assert 30.13622 < trend.ceiling < 32.77217
    assert 0.0273106 < trend.b < 0.0492659


def test_the_published_logistic_curve_is_recovered():
    years = np.arange(1973, 2051)
    mean = 31.4542 / (1 + np.exp(-0.0382883 * (years - 1935.775)))
    assert LogisticTrend(mean[:28]).at(np.arange(1, 51)) == pytest.approx(mean[28:], abs=0.02)
    falling = LogisticTrend(mean[:28][::-1])
    assert falling.at(np.array([50])) == falling.at(np.array([0]))


@pytest.mark.parametrize("span", [1, 10])
def test_a_walks_shocks_are_measured_without_bias(span):
    walks = np.random.default_rng(1).normal(-1, 2, (500, 41)).cumsum(axis=1)
    variances = np.array([_walk(walk, span, 0).sigma ** 2 for walk in walks])
    assert variances.mean() == pytest.approx(4, abs=3 * variances.std() / 500**0.5)


def test_a_trending_series_is_held_to_its_mean_and_variance():
    values = 1.1 ** np.arange(20)
    far = _stationary(values).quantiles(1000, (0.5, 0.841345)).iloc[-1]
    assert far.tolist() == pytest.approx([values.mean(), values.mean() + values.std(ddof=1)])


def test_steady_trends_are_continued_exactly():
    def rate(level):
        return lambda year, age: np.log1p(level * (0.97 + age / 4000) ** (year - 1980))

    toy = dl.Demography(
        table(YEARS, AGES, rate(0.1), rate(0.2)),
        table(YEARS, range(10, 55), lambda _, age: normal_curve(age, 1.5, 31, 4)),
    )
    path = dl.forecast(toy, 2030, paths=2, seed=1, method=PLAIN).path(1)
    for age in (0, 50):
        assert path.mortality.loc[(2030, age), "male"] == pytest.approx(rate(0.2)(2030, age))
    assert path.fertility.loc[2030, "female"].to_numpy() == pytest.approx(
        toy.fertility.loc[2009, "female"].to_numpy(), abs=1e-6
    )
    assert not path.migration.to_numpy().any()


def test_the_level_is_a_random_walk_in_logarithms():
    toy = dl.Demography(
        toy_parts(YEARS)["mortality"],
        table(YEARS, range(20, 40), lambda year, _: 0.07 * np.exp(0.03 * (year % 2))),
    )
    tfr = dl.forecast(toy, 2025, paths=800, seed=1, method=PLAIN).trajectories("tfr")
    moved = np.log(tfr.loc[2025] / tfr.loc[2009])
    assert moved.mean() == pytest.approx(0, abs=3 * 0.12 / 800**0.5)
    assert moved.std() == pytest.approx(0.03 * 16**0.5, rel=3 / 1600**0.5)


def test_high_fertility_declines_to_replacement_and_stays():
    falling = table(YEARS, range(20, 40), lambda year, _: 0.15 * 0.95 ** (year - 2009) / 1.2)
    toy = dl.Demography(toy_parts(YEARS)["mortality"], falling)
    method = dl.LippsBetz(decline=0.05, fertility_years=10)
    tfr = dl.forecast(toy, 2030, paths=1, seed=1, method=method).trajectories("tfr")[0]
    assert tfr[[2011, 2030]].tolist() == pytest.approx([2.5 * 0.95**2, 2.5 * 0.95**4])


@pytest.mark.parametrize("name", ["Niger", "Qatar", "Monaco", "South Korea", "Lesotho"])
def test_extreme_countries_give_possible_futures_and_kin(name):
    runs = dl.forecast(dl.country(name), 2070, paths=10, seed=1, method=dl.LippsBetz())
    assert runs.trajectories("tfr").loc[2021:].stack().between(0.599, 9).all()
    assert runs.trajectories("e0_male").loc[2021:].stack().between(25, 101).all()
    assert (runs.path(0).population > 0).all(axis=None)
    mothers = dl.kin_forecast(runs, kin="mother", years=2070, ages=30)
    assert mothers.stack().between(0.2, 1).all()


def test_more_paths_and_years_leave_the_earlier_ones(germany):
    few, many = (
        dl.forecast(germany, until, paths=paths, seed=3, method=dl.LippsBetz())
        for until, paths in ((2030, 2), (2040, 30))
    )
    pd.testing.assert_frame_equal(few.path(1).population, many.path(1).population.loc[:2030])


def test_regions_with_one_seed_share_their_shocks(germany):
    def last(country, seed, measure):
        runs = dl.forecast(country, 2040, paths=100, seed=seed, method=dl.LippsBetz())
        return runs.trajectories(measure).loc[2040]

    austria = dl.country("Austria")
    for measure in ("tfr", "e0_female"):
        assert last(germany, 1, measure).corr(last(austria, 1, measure)) > 0.95
        assert abs(last(germany, 1, measure).corr(last(austria, 2, measure))) < 0.3


def test_a_region_converges_in_equal_steps(germany):
    leader = dl.forecast(germany, 2040, paths=3, seed=1)
    own = dl.forecast(dl.country("Poland"), 2040, paths=3, seed=2)
    joined = own.converging(leader, by=2030)
    a, b, c = (runs.trajectories("tfr") for runs in (own, leader, joined))
    assert c.loc[2025].tolist() == pytest.approx((a.loc[2025] + b.loc[2025]) / 2)
    assert c.loc[:2020].equals(a.loc[:2020])
    assert joined.path(2).mortality.loc[2030:].equals(leader.path(2).mortality.loc[2030:])
    with pytest.raises(ValueError, match="same years, paths and ages"):
        own.converging(dl.forecast(germany, 2040, paths=2), by=2030)
    with pytest.raises(ValueError, match="by"):
        own.converging(leader, by=2000)


def test_what_the_method_cannot_use_is_explained(germany):
    with pytest.raises(ValueError, match="only 4 observed years"):
        dl.forecast(germany.until(1953), 1960, method=dl.LippsBetz())
    with pytest.raises(ValueError, match="decline must be a number from 0 to"):
        dl.LippsBetz(decline=2)
    with pytest.raises(ValueError, match="method must be"):
        dl.forecast(germany, 2030, method=dl.LippsBetz)


def test_zero_death_rates_stay_finite():
    parts = toy_parts(YEARS)
    parts["mortality"].loc[(slice(None), slice(5, 12)), :] = 0.0
    runs = dl.forecast(dl.Demography(**parts), 2020, paths=3, seed=1, method=dl.LippsBetz())
    assert (runs.path(0).mortality.loc[(2020, 8)] == 0).all()
    assert np.isfinite(runs.trajectories("population")).all(axis=None)
