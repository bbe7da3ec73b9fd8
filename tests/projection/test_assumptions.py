import numpy as np
import pandas as pd
import pytest

import demolib as dl

RATES = pd.Series({20: 0.2, 25: 0.4, 30: 0.2})
YOUNG = pd.DataFrame({"female": [3, 0], "male": [1, 0]}, index=[20, 21])
OLD = pd.DataFrame({"female": [0, 1], "male": [0, 1]}, index=[20, 21])
DEATHS = pd.DataFrame({"female": [0.01, 0.02, 0.1], "male": [0.02, 0.03, 0.2]}, index=[0, 30, 60])
E0 = {"female": 50, "male": 40}


@pytest.mark.parametrize(("speed", "halfway"), [("fast", 2.5), ("linear", 3), ("slow", 3.5)])
def test_the_tfr_reaches_its_target_and_stays(speed, halfway):
    path = dl.fertility_path(RATES, 2000, 2020, tfr=2, by=2010, speed=speed)
    assert dl.tfr(path).loc[[2000, 2005, 2010, 2020]].tolist() == pytest.approx([4, halfway, 2, 2])
    assert path.loc[2020].tolist() == pytest.approx([0.1, 0.2, 0.1])


def test_a_pattern_changes_the_shape_but_not_the_level():
    path = dl.fertility_path(RATES, 2000, 2002, pattern=pd.Series({20: 0, 25: 0, 30: 0.01}))
    assert path.loc[2001].tolist() == pytest.approx([0.1, 0.2, 0.5])


def test_a_wide_last_group_keeps_its_width(germany):
    path = dl.fertility_path(pd.Series({"20-24": 0.1, "25-39": 0.1}), 2021, 2023, tfr=1)
    future = dl.project(germany, 2023, fertility=path)
    assert dl.tfr(future.fertility["female"]).loc[2021:].tolist() == pytest.approx([2, 1.5, 1])


def test_life_expectancy_moves_in_a_line_by_one_factor_for_all_ages(germany):
    rates = germany.mortality.loc[2020]
    path = dl.mortality_path(rates, 2020, 2026, e0={"female": 90, "male": 70}, by=2024)
    for sex, goal in (("female", 90), ("male", 70)):
        line = np.interp(range(7), [0, 4], [dl.life_expectancy(rates[sex], sex=sex), goal])
        assert dl.life_expectancy(path[sex], sex=sex).tolist() == pytest.approx(line, abs=1e-7)
        assert np.ptp(path.loc[2023, sex] / rates[sex]) < 1e-12


def test_mortality_begins_and_ends_at_the_two_tables_even_with_a_zero():
    goal = DEATHS.mul([0, 0.5, 0.9], axis=0)
    path = dl.mortality_path(DEATHS, 2000, 2010, towards=goal)
    assert path.loc[2000].to_numpy() == pytest.approx(DEATHS.to_numpy())
    assert path.loc[2010].to_numpy() == pytest.approx(goal.to_numpy())


def test_migration_follows_its_points_above_a_base_flow():
    net = {2003: 40, 2001: -40}
    path = dl.migration_path(net, 2000, 2004, arriving=YOUNG, leaving=OLD, base=100)
    assert path.sum(axis=1).groupby("year").sum().tolist() == pytest.approx([-40, -40, 0, 40, 40])
    assert path.loc[2000].to_numpy().tolist() == [[75, 25], [-70, -70]]
    assert path.loc[2004].to_numpy().tolist() == [[105, 35], [-50, -50]]


def test_best_practice_takes_each_age_and_sex_on_its_own():
    other = DEATHS * np.array([[0.5, 2], [2, 0.5], [1, 3]])
    assert dl.best_practice([DEATHS, other]).to_dict("list") == {
        "female": [0.005, 0.02, 0.1],
        "male": [0.02, 0.015, 0.2],
    }


def test_a_region_converges_to_a_moving_target():
    west = pd.concat({2000 + t: DEATHS * (1 - t / 10) for t in range(6)}, names=["year", "age"])
    east = dl.converge(2 * DEATHS, west, 2000, 2005, by=2004)
    factors = east.xs(30, level="age")["male"] / 0.03
    assert factors.tolist() == pytest.approx([2, 1.725, 1.4, 1.025, 0.6, 0.5])


@pytest.mark.parametrize(
    ("call", "first", "options", "message"),
    [
        (dl.fertility_path, RATES, {}, "what is to change"),
        (dl.fertility_path, RATES, {"tfr": 1400}, "children per woman"),
        (dl.fertility_path, RATES, {"tfr": "2"}, "one number"),
        (dl.fertility_path, RATES, {"tfr": 2, "speed": "quick"}, "'fast', 'linear' or 'slow'"),
        (dl.fertility_path, RATES, {"tfr": 2, "by": 2000}, "2001 or more"),
        (dl.fertility_path, 0 * RATES, {"tfr": 2}, "no age pattern"),
        (dl.fertility_path, RATES.iloc[:2], {"tfr": 2}, "single ages or groups"),
        (dl.fertility_path, RATES, {"pattern": RATES.rename({30: 35})}, "same age groups"),
        (dl.fertility_path, pd.concat({2000: RATES}), {"tfr": 2}, "Pick one year"),
        (dl.mortality_path, DEATHS, {}, "what is to change"),
        (dl.mortality_path, DEATHS, {"e0": 80}, "each sex"),
        (dl.mortality_path, DEATHS, {"e0": {"female": 800, "male": 40}}, "out of reach"),
        (dl.mortality_path, 0 * DEATHS, {"e0": E0}, "live for ever"),
        (dl.mortality_path, DEATHS.iloc[1:], {"e0": E0}, "begin at age 0"),
        (dl.migration_path, 5, {"arriving": YOUNG, "base": 9}, "give leaving"),
        (dl.migration_path, 5, {"arriving": YOUNG, "leaving": OLD, "base": -9}, "negative"),
        (dl.migration_path, 5, {"arriving": 0 * YOUNG}, "zero at every age"),
        (dl.migration_path, np.nan, {"arriving": YOUNG}, "one number"),
    ],
)
def test_bad_input_is_explained(call, first, options, message):
    with pytest.raises(ValueError, match=message):
        call(first, 2000, 2010, **options)


def test_bad_regions_are_explained():
    with pytest.raises(ValueError, match="two or more"):
        dl.best_practice(DEATHS)
    with pytest.raises(ValueError, match="same age groups"):
        dl.best_practice([DEATHS, DEATHS.rename({60: 65})])
    with pytest.raises(ValueError, match="same columns"):
        dl.converge(DEATHS, RATES, 2000, 2010)
    with pytest.raises(ValueError, match="no data for 2001"):
        dl.converge(RATES, pd.concat({2000: RATES}), 2000, 2010)


def test_a_tfr_in_place_of_birth_rates_is_explained(germany):
    with pytest.raises(ValueError, match="not one number"):
        dl.project(germany, 2030, fertility=2.1)
