import numpy as np
import pytest
from helpers import toy_parts

import demolib as dl


@pytest.mark.parametrize("method", [dl.Resampling(), dl.LippsBetz()])
def test_the_forecast_knows_nothing_after_its_start(germany, method):
    other = dl.project(germany, 2020, start=2001, fertility=2 * germany.fertility["female"])
    other.last_observed = 2020
    real, changed = (
        dl.backtest(d, 2000, paths=10, seed=1, method=method) for d in (germany, other)
    )
    assert real[["low", "median", "high"]].equals(changed[["low", "median", "high"]])
    assert changed.loc["tfr", "observed"].tolist() == pytest.approx(2 * real.loc["tfr", "observed"])
    assert not changed.loc["tfr", "covered"].any()


def test_the_table_compares_quantiles_with_what_happened(germany):
    record = dl.backtest(germany, 1990, paths=30, seed=2, level=0.5)
    paths = dl.forecast(germany.until(1990), 2020, paths=30, seed=2).trajectories("e0_male")
    low, median, high = np.percentile(paths.loc[2010], [25, 50, 75])
    truth = dl.life_expectancy(germany.mortality.loc[2010, "male"], sex="male")
    assert record.loc[("e0_male", 2010)].tolist() == pytest.approx(
        [20, truth, low, median, high, median - truth, low <= truth <= high]
    )
    assert record.loc[("population", 1991), "covered"]


def test_constant_rates_are_not_taken_for_interpolated_ones():
    record = dl.backtest(dl.Demography(**toy_parts()), 2005, paths=3, seed=1)
    assert record.loc["e0_female", "error"].tolist() == pytest.approx([0] * 4, abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": 1995}, "interpolated.*such as 1990"),
        ({"start": 2020}, "years to compare with"),
        ({"start": 2000, "level": 90}, "such as 0.9"),
    ],
)
def test_an_unfair_backtest_is_refused(germany, arguments, message):
    with pytest.raises(ValueError, match=message):
        dl.backtest(germany, **arguments)


def test_the_doubt_about_migration_is_a_lasting_shift():
    parts = toy_parts(range(1980, 2010))
    closed = dl.Demography(**parts)
    people = closed.population.loc[2009].to_numpy().sum()
    moves = 0 * closed.population
    moves.loc[(slice(None), 25), :] = 0.5  # so little that the usual flow counts as 2 per 1,000
    runs = dl.forecast(dl.Demography(**parts | {"migration": moves}), 2011, paths=600, seed=1)
    net = runs.trajectories("net_migration")
    gains = net.loc[2010] > 0
    assert net.loc[2011, gains].tolist() == pytest.approx(net.loc[2010, gains])
    assert (net.loc[2010, gains] ** 2).mean() ** 0.5 / people == pytest.approx(0.002, rel=0.13)
