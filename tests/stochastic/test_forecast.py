import numpy as np
import pandas as pd
import pytest
from helpers import table, toy_parts

import demolib as dl
from demolib.stochastic import paths, summaries
from demolib.stochastic.resampling import Blocks

YEARS, AGES = range(1980, 2010), range(81)
UNPULLED = dl.Resampling(long_run_tfr=None, pull=0, mortality_pace=(1, 1))


def test_block_chances_follow_equation_8_4():
    assert Blocks(4, 1, 0).chances == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert Blocks(4, 1, 0.5).chances == pytest.approx([0.175, 0.225, 0.275, 0.325])


def test_every_year_to_come_draws_from_the_whole_history_in_runs():
    blocks, generator = Blocks(6, 3, 0), np.random.default_rng(1)
    drawn = np.array([blocks.draw(generator, 4) for _ in range(20_000)])
    # Four blocks with chances 0.1 to 0.4 share each of theirs among three years.
    expected = np.array([0.1, 0.3, 0.6, 0.9, 0.7, 0.4]) / 3
    for year in drawn.T:
        assert np.bincount(year) / 20_000 == pytest.approx(expected, abs=0.01)
    assert (np.diff(drawn) != 1).sum(axis=1).max() == 1
    assert blocks.mean(np.arange(6.0)) == pytest.approx(expected @ np.arange(6))


def test_a_steady_trend_is_continued_exactly():
    def rate(level):
        return lambda year, _: np.log1p(level * 0.98 ** (year - 1980))  # a line in logits

    toy = dl.Demography(
        table(YEARS, AGES, rate(0.1), rate(0.2)),
        table(YEARS, range(20, 40), lambda year, _: 0.1005 * 1.01 ** (year - 1980) - 0.0005),
    )
    path = dl.forecast(toy, 2030, paths=2, seed=1, method=UNPULLED).path(1)
    assert path.mortality.loc[(2030, 50), "male"] == pytest.approx(rate(0.2)(2030, 50))
    fertility = path.fertility["female"].xs(30, level="age")
    assert fertility[2030] / fertility[2009] == pytest.approx(1.01**21)


def test_both_sexes_live_through_the_same_drawn_years():
    shocks = np.random.default_rng(3).uniform(0.05, 0.1, len(YEARS))
    mortality = table(YEARS, AGES, *[lambda year, _: shocks[year - 1980]] * 2)
    toy = dl.Demography(mortality, toy_parts(YEARS)["fertility"])
    future = dl.forecast(toy, 2030, paths=1, seed=1).path(0).mortality.loc[2010:]
    assert future["female"].nunique() > 5
    assert future["female"].equals(future["male"])


def test_the_pull_closes_the_gap_to_the_long_run_level():
    toy = dl.Demography(**toy_parts(YEARS))
    method = dl.Resampling(long_run_tfr=(1, 1), pull=0.05)
    tfr = dl.forecast(toy, 2019, paths=400, seed=1, method=method).trajectories("tfr")
    # The gap in logarithms shrinks by a share that is uniform between 0 and 0.1.
    share = 1 - (np.log(tfr.loc[2019]) / np.log(2)) ** (1 / 10)
    assert share.quantile([0, 0.5, 1]).tolist() == pytest.approx([0, 0.05, 0.1], abs=0.008)


def test_bounds_hold_and_hopeless_bounds_are_explained(germany):
    tfr = dl.forecast(germany, 2070, paths=40, seed=1, method=dl.Resampling(tfr_bounds=(1.3, 1.8)))
    assert tfr.trajectories("tfr").loc[2021:].stack().between(1.3, 1.8).all()
    with pytest.raises(ValueError, match="last observed TFR is 0.8"):
        dl.forecast(dl.country("South Korea"), 2070, method=dl.Resampling.dudel())


def test_one_seed_gives_one_result_whatever_else_is_asked(germany, runs, monkeypatch):
    monkeypatch.setattr(paths, "PATHS_AT_ONCE", 4)
    smaller = dl.forecast(germany, until=2035, paths=9, seed=1)
    for measure in summaries.MEASURES:
        assert smaller.trajectories(measure).equals(runs.trajectories(measure).loc[:2035, :8])
    other = dl.forecast(germany, until=2035, paths=9, seed=2)
    assert not other.trajectories("tfr").equals(smaller.trajectories("tfr"))


def test_projected_years_are_not_used(germany, runs):
    same = dl.forecast(germany.until(2020), until=2050, paths=2, seed=1)
    assert same.path(1).population.equals(runs.path(1).population)


def test_measures_agree_with_the_path_they_come_from(runs):
    path = runs.path(3)
    people = path.population.sum(axis=1).unstack()
    expected = {
        "population": people.sum(axis=1),
        "old_age_ratio": 100 * people.loc[:, 65:].sum(axis=1) / people.loc[:, 20:64].sum(axis=1),
        "net_migration": path.migration.sum(axis=1).groupby("year").sum(),
        "tfr": dl.tfr(path.fertility["female"]),
        "mean_age_at_birth": dl.mean_age_at_birth(path.fertility["female"]),
        "e0_female": dl.life_expectancy(path.mortality["female"], sex="female"),
        "e0_male": dl.life_expectancy(path.mortality["male"], sex="male"),
    }
    for measure, values in expected.items():
        assert runs.trajectories(measure)[3].to_numpy() == pytest.approx(values, rel=1e-10)
    assert runs.quantiles("tfr").loc[2050, 0.5] == runs.trajectories("tfr").loc[2050].median()


def test_without_doubt_immigration_repeats_past_levels(germany):
    runs = dl.forecast(germany, 2050, paths=30, seed=1, method=dl.Resampling(migration_doubt=0))
    net = runs.trajectories("net_migration")
    gains = net.loc[2021:].stack().loc[lambda values: values > 0].to_numpy()
    assert len(gains) > 500
    assert np.abs(gains[:, None] - net.loc[:2020, 0].to_numpy()).min(axis=1).max() < 1e-6


def test_emigration_cannot_take_more_than_a_cohort_has():
    toy = dl.Demography(
        **toy_parts(YEARS),
        population=table(YEARS, AGES, 1000, 1000),
        migration=table(YEARS, [25], -900, -900),
    )
    path = dl.forecast(toy, 2080, paths=1, seed=1).path(0)
    assert path.population.to_numpy().min() > 0
    assert path.migration.loc[2080].to_numpy().min() < 0


@pytest.mark.parametrize("open_age", [70, 85, 110])
def test_runaway_progress_stops_near_a_life_expectancy_of_100(open_age):
    def rate(year, age):
        return 0.004 * 1.06**age * 0.97 ** (year - 1980)

    toy = dl.Demography(
        table(YEARS, range(open_age + 1), rate, rate), toy_parts(YEARS)["fertility"]
    )
    e0 = dl.forecast(toy, 2200, paths=9, seed=1, method=dl.Resampling()).trajectories("e0_male")
    # Under the floor, e0 is the integral of exp(-0.8 exp(0.15 (x - 100))) to 100, then 1 / 0.12.
    ages = np.linspace(0, 100, 1001)
    alive = np.exp(-0.8 * np.exp(0.15 * (ages - 100)))
    limit = np.trapezoid(alive, ages) + alive[-1] / 0.12
    assert limit < e0.loc[2200].max() < limit + 1  # the rate of age x is the floor's at exactly x


def test_zero_rates_and_rates_above_one_survive():
    def rate(year, age):
        return 0 if age == 5 or (age, year % 3) == (6, 2) else 1.5 + year % 2 if age == 80 else 0.01

    fertility = table(YEARS, range(15, 45), lambda y, age: 0.1 * (20 <= age < 40 or y % 2 == 0))
    toy = dl.Demography(table(YEARS, AGES, rate, rate), fertility)
    path = dl.forecast(toy, 2040, paths=1, seed=1).path(0)
    assert np.isfinite(path.population).all(axis=None)
    assert path.mortality.loc[(2040, 5), "male"] == path.fertility.loc[(2040, 16), "female"] == 0
    assert 0.5 < path.mortality.loc[(2040, 80), "male"] <= 2.5


@pytest.mark.parametrize(
    ("variant", "held"),
    [
        ("constant_fertility", {"tfr", "mean_age_at_birth"}),
        ("constant_timing", {"mean_age_at_birth"}),
        ("constant_tfr", {"tfr"}),
        ("constant_mortality", {"e0_female", "e0_male"}),
        ("no_migration", set()),
        ("status_quo", {"tfr", "mean_age_at_birth", "e0_female", "e0_male"}),
    ],
)
def test_a_variant_holds_its_part_and_keeps_the_other_draws(runs, variant, held):
    other = runs.variant(variant)
    for measure in ("tfr", "mean_age_at_birth", "e0_female", "e0_male"):
        full, found = runs.trajectories(measure).loc[2020:], other.trajectories(measure).loc[2020:]
        assert found.to_numpy() == pytest.approx(
            full.loc[2020, 0] if measure in held else full.to_numpy()
        )
    closed = not other.trajectories("net_migration").loc[2021:].to_numpy().any()
    assert closed == (variant in ("no_migration", "status_quo"))


def test_the_status_quo_is_the_closed_projection(germany, runs):
    closed = dl.project(germany.until(2020), 2050, migration=0)
    pd.testing.assert_frame_equal(runs.variant("status_quo").path(7).population, closed.population)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g, r: dl.forecast(g, 2020), "from 2021"),
        (lambda g, r: dl.forecast(g.until(1951), 2020), "only 2 observed years"),
        (lambda g, r: dl.forecast(g, 2070, paths=0), "paths must be"),
        (lambda g, r: dl.forecast(g, 2070, paths=10**7), "GB of memory"),
        (lambda g, r: dl.forecast(g, 2070, seed=-1), "seed must be"),
        (lambda g, r: dl.forecast(g, 2070, method="magic"), "dl.Resampling"),
        (lambda g, r: dl.forecast("Germany", 2070), "dl.country"),
        (lambda g, r: dl.Resampling(long_run_tfr=None), "go together"),
        (lambda g, r: dl.Resampling(tfr_bounds=(3, 1)), "must be a range"),
        (lambda g, r: dl.Resampling(long_run_tfr=(0, 1)), "must be a range"),
        (lambda g, r: dl.Resampling(mortality_weight=2), "from 0 to 1"),
        (lambda g, r: dl.Resampling(mortality_pace=None), "must be a range"),
        (lambda g, r: r.path(30), "0 to 29"),
        (lambda g, r: r.variant("S7"), "constant_fertility"),
        (lambda g, r: r.quantiles("e0"), "e0_female"),
        (lambda g, r: r.quantiles("tfr", (5, 95)), "between 0 and 1"),
    ],
)
def test_bad_input_is_explained(germany, runs, call, message):
    with pytest.raises(ValueError, match=message):
        call(germany, runs)
