"""The default forecast, paths around a scenario, and measures of one's own."""

import numpy as np
import pandas as pd
import pytest

import demolib as dl
from demolib.data.countries import bundle
from demolib.stochastic import world


def e0(runs, sex="male"):
    return runs.quantiles(f"e0_{sex}")


def test_the_worlds_table_is_that_of_the_bundle():
    table = world._table("world_life_expectancy.csv", 2020)
    row = list(bundle()["codes"]).index("NAM")
    for year in (1950, 2020):
        rates = pd.Series(
            bundle()["mortality"][row, (year - 1950) // 10, 1], bundle()["mortality_ages"]
        )
        assert table.loc[("NAM", year), "male"] == pytest.approx(
            dl.life_expectancy(rates, sex="male"), abs=0.005
        )
    assert len(table) == 187 * 8


def test_a_forecast_knows_no_later_year_of_its_own_or_of_the_world(germany, monkeypatch):
    request = {"until": 2020, "paths": 5, "seed": 1}
    before = dl.forecast(germany.until(2000), **request).trajectories("population")
    read = pd.read_csv

    def spoilt(*arguments, **options):
        table = read(*arguments, **options)
        table[table.index.get_level_values("year") > 2000] *= 0.9
        return table

    monkeypatch.setattr(pd, "read_csv", spoilt)
    monkeypatch.setattr(world, "_fitted", world.World)
    assert dl.forecast(germany.until(2000), **request).trajectories("population").equals(before)
    later = e0(dl.forecast(germany.until(2010), **request))
    monkeypatch.undo()
    assert not later.equals(e0(dl.forecast(germany.until(2010), **request)))


def test_the_rates_have_the_life_expectancy_that_was_drawn(germany):
    from demolib.demography import as_arrays
    from demolib.stochastic.pooled_mortality import PooledMortality

    model = PooledMortality(as_arrays(germany.until(2020)).mortality, world.world_in(2020))
    drawn, rates = (
        f([np.random.default_rng(3)], 50)[0] for f in (model.life_expectancy, model.draw)
    )
    found = [dl.life_expectancy(pd.Series(year[1]), sex="male") for year in rates]
    np.testing.assert_allclose(found, drawn[:, 1], atol=0.01)


@pytest.mark.parametrize("name", ["Russia", "Ukraine", "Lesotho", "Japan", "Qatar"])
def test_life_expectancy_rises_and_the_sexes_stay_together(name):
    runs = dl.forecast(dl.country(name), 2070, paths=101, seed=1)
    women, men = (e0(runs, sex)[0.5] for sex in ("female", "male"))
    assert men[2070] > men[2020] + 3 and women[2070] > women[2020] + 3
    assert 0.6 < women[2070] - men[2070] < 7.8  # the range of the UN's projection


def test_a_crisis_in_the_last_year_passes():
    usa = dl.example("usa_mortality").loc[1970:2019]
    fertility = pd.Series(0.06, range(15, 45))
    calm = dl.build_demography(usa, fertility)
    usa.loc[[2019]] *= 1.5
    struck = dl.build_demography(usa, fertility)
    without, after = (
        e0(dl.forecast(each, 2030, paths=101, seed=1))[0.5] for each in (calm, struck)
    )
    assert without[2019] - after[2019] > 4
    assert abs(without[2026] - after[2026]) < 1


def test_a_shift_in_migration_fades(germany):
    flows = dl.forecast(germany, 2120, paths=200, seed=1).trajectories("net_migration")
    early, late = (flows.loc[first : first + 19].mean().std() for first in (2021, 2101))
    assert late < early / 2


def test_where_the_world_can_tell_nothing_the_default_is_resampling(germany):
    both = [
        dl.forecast(germany.until(1960), 1980, paths=3, seed=1, method=m)
        for m in (None, dl.Resampling())
    ]
    assert e0(both[0]).equals(e0(both[1]))


@pytest.fixture(scope="module")
def scenario(germany):
    return dl.project(
        germany,
        2050,
        fertility=dl.fertility_path(
            germany.fertility.loc[2020, "female"], 2020, 2050, tfr=2.1, by=2030
        ),
        migration=dl.migration_path(
            1e5, 2020, 2050, arriving=dl.example("illustrative_immigrants")
        ),
    )


def test_the_middle_of_the_paths_follows_a_scenario(germany, scenario):
    runs = dl.forecast(germany, 2050, paths=101, seed=1)
    policy = runs.around(scenario)
    middle = {
        name: policy.quantiles(name)[0.5]
        for name in ("tfr", "e0_male", "net_migration", "population")
    }
    assert middle["tfr"][2040] == pytest.approx(2.1)
    assert middle["net_migration"][2040] == pytest.approx(1e5)
    expected = dl.life_expectancy(scenario.mortality.loc[2050, "male"], sex="male")
    assert middle["e0_male"][2050] == pytest.approx(expected, abs=0.05)
    assert middle["population"][2050] == pytest.approx(
        scenario.balance["population"][2050], rel=0.03
    )
    spread = [np.log(each.trajectories("tfr").loc[2050]).std() for each in (runs, policy)]
    assert spread[0] == pytest.approx(spread[1])
    assert policy.path(7).balance["population"][2050] == pytest.approx(
        policy.trajectories("population").loc[2050, 7]
    )
    assert (
        not policy.variant("no_migration").trajectories("net_migration").loc[2021:].any(axis=None)
    )


def test_the_effect_of_a_policy_is_taken_path_by_path(germany, scenario):
    runs = dl.forecast(germany, 2050, paths=5, seed=1)
    policy, request = runs.around(scenario), (["children", "sons", "daughters"], [2020, 2050], 45)
    effect = dl.kin_forecast(policy, *request, quantiles=[0, 0.5], baseline=runs)
    singly = [
        dl.kinship(policy.path(i), *request)["living"]
        - dl.kinship(runs.path(i), *request)["living"]
        for i in range(5)
    ]
    np.testing.assert_allclose(effect, np.quantile(singly, [0, 0.5], axis=0).T, atol=1e-9)
    with pytest.raises(ValueError, match="same history"):
        dl.kin_forecast(policy, baseline=dl.forecast(germany, 2050, paths=4))


def test_a_scenario_must_fit_the_forecast(runs, germany):
    with pytest.raises(ValueError, match="must cover"):
        runs.around(germany.until(2030))
    with pytest.raises(ValueError, match="another population"):
        runs.around(dl.project(germany, 2050, start=2000, migration=0))


def test_any_measure_of_the_population_gets_an_interval(runs):
    np.testing.assert_allclose(runs.quantiles(dl.old_age_ratio), runs.quantiles("old_age_ratio"))
    young = runs.trajectories(lambda people: dl.youth_ratio(people, limits=(20, 60)))
    people = runs.path(3).population.loc[2040].sum(axis=1)
    assert young.loc[2040, 3] == pytest.approx(
        100 * people.loc[:19].sum() / people.loc[20:59].sum()
    )
    with pytest.raises(ValueError, match="one number for each year"):
        runs.quantiles(lambda people: people.sum())


@pytest.mark.reference
def test_lipps_and_betzs_interval_from_annual_data_is_about_as_wide_as_theirs(west_germany):
    runs = dl.forecast(west_germany, 2016, seed=1, method=dl.LippsBetz())
    width = np.ptp(runs.quantiles("tfr").loc[2016].to_numpy())
    assert width == pytest.approx(2 * 1.645 * 0.0579 * np.sqrt(8), rel=0.4)  # with their own shocks
