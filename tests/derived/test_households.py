import pandas as pd
import pytest

import demolib as dl


def rates_of(name):
    members = dl.example(name)
    return members.div(members.sum(axis=1), axis=0)


BY_YEAR = rates_of("lower_saxony_members_by_year")
RATES = BY_YEAR.loc[1999]


def test_lower_saxonys_people_give_back_tovotes_column_totals(germany):
    people = dl.example("lower_saxony_members").sum(axis=1).unstack("sex")
    place = dl.Demography(
        germany.mortality.loc[1999:1999],
        germany.fertility.loc[1999:1999],
        people.reindex(range(101), fill_value=0),
    )
    found = dl.households(place, rates_of("lower_saxony_members"), open_size=5.3).unstack()[1999]
    expected = [1_251_000, 2_419_800 / 2, 1_552_200 / 3, 1_713_600 / 4, 925_600 / 5.3]
    assert found.tolist() == pytest.approx([*expected, sum(expected)])


def test_the_trend_is_tovotes_table_2_11():
    trend = dl.membership_trend(BY_YEAR, 2005)
    yearly = (100 * (trend.loc[2005] - trend.loc[2004])).round(2)
    assert yearly.loc[30].tolist() == [0.65, 0.39, 0, -0.52, -0.53]
    assert yearly.loc[55].tolist() == [0.39, 1, -0.67, -0.42, -0.3]
    assert yearly.loc[65].tolist() == [-0.2, 0.54, -0.11, -0.08, -0.15]


def test_a_fading_trend_covers_half_the_way_and_no_rate_turns_negative():
    faded = dl.membership_trend(BY_YEAR, 2005, fade_from=2001).loc[2005]
    assert faded.to_numpy() == pytest.approx((RATES + (RATES - BY_YEAR.loc[1991]) * 4 / 8).values)
    far = dl.membership_trend(BY_YEAR, 2100)
    assert far.min().min() == 0
    assert far.sum(axis=1).to_numpy() == pytest.approx(1)


def test_a_trend_by_sex_keeps_its_layout(germany):
    both = pd.concat({"female": BY_YEAR, "male": BY_YEAR}, names=["sex"])
    found, expected = (
        dl.households(germany, dl.membership_trend(r, 2010)) for r in (both, BY_YEAR)
    )
    assert found.to_numpy() == pytest.approx(expected.to_numpy())


def test_everyone_has_one_home_even_if_the_rates_are_rounded(germany):
    found = dl.households(germany, RATES.round(2), 2030).drop("all", level="size")
    assert found @ [1, 2, 3, 4, 5] == pytest.approx(germany.population.loc[2030].sum().sum())


def test_need_is_worked_out_path_by_path(germany):
    runs = dl.forecast(germany, 2050, paths=3, seed=1)
    in_pairs = pd.DataFrame({2: [1]}, index=[0])
    found = dl.housing_need(runs, in_pairs, 2050, stock=4e7, start=2040, reserve=0.03)[0.5]
    wanted = 1.03 * runs.trajectories("population") / 2
    parts = [wanted.loc[2040] - 4e7, wanted.loc[2050] - wanted.loc[2040], wanted.loc[2050] - 4e7]
    assert found.tolist() == pytest.approx([part.median() for part in parts])


@pytest.mark.parametrize(
    ("rates", "options", "message"),
    [
        (100 * RATES, {}, "not percentages"),
        (RATES.drop(columns="5+"), {}, "aged 0, the membership rates add up to 0.706"),
        (RATES.loc[20:], {}, "from age 0 up"),
        (RATES.rename(columns={"1": "alone"}), {}, "no household size"),
        (RATES["1"], {}, "one column for each"),
        (BY_YEAR.rename_axis([None, None]), {}, "levels named so"),
        (RATES, {"open_size": 4}, "5 or more"),
        (RATES, {"reserve": 1}, "0.01 for 1%"),
        (RATES, {"stock": 41}, "not in thousands or millions"),
        (RATES, {"stock": -1}, "number of dwellings"),
        (RATES, {"years": 2010}, "2020 to 2100"),
    ],
)
def test_bad_input_is_explained(germany, rates, options, message):
    with pytest.raises(ValueError, match=message):
        dl.housing_need(germany, rates, **{"stock": 4e7, **options})


def test_a_trend_needs_two_years_and_time_to_fade():
    with pytest.raises(ValueError, match="two years"):
        dl.membership_trend(RATES, 2010)
    with pytest.raises(ValueError, match="earlier than until"):
        dl.membership_trend(BY_YEAR, 2010, fade_from=2010)
