import numpy as np
import pandas as pd
import pytest
from dudel_sums import HIS_KIN, Sums
from helpers import erratic, table, toy_parts

import demolib as dl
from demolib.kin.table import KIN, route_to


@pytest.fixture(scope="module")
def toy():
    return erratic()


@pytest.fixture(scope="module")
def sums(toy):
    return Sums(toy)


@pytest.mark.parametrize("kin", [*sorted(set(KIN) - set(HIS_KIN)), "up3_down1", "up1_down3"])
def test_the_engine_equals_nested_loops(toy, sums, kin):
    found = dl.kinship(toy, kin, [2000, 2012], [0, 12]).loc[kin, "male"]
    for (year, age), row in found.iterrows():
        terms = list(sums.along(route_to(kin), "male", age, year))
        living = sum(number for number, _ in terms)
        born = sum(number for number, _ in sums.along(route_to(kin), "male", age, year, False))
        mean_age = sum(number * x for number, x in terms) / living if living else np.nan
        assert row.tolist() == pytest.approx([living, born, mean_age], rel=1e-11, nan_ok=True)


def test_independent_births_give_everyone_a_tfr_of_siblings():
    parts = toy_parts() | {"mortality": table(range(2000, 2010), range(81), 0, 0)}
    immortal = dl.Demography(**parts)
    tfr = dl.tfr(immortal.fertility.loc[2000, "female"])
    found = dl.kinship(immortal, years=2000, ages=80)["born"].xs("male", level="sex")
    found = found.droplevel(["year", "age"])
    assert found[["siblings", "sisters", "aunts_and_uncles", "uncles"]].tolist() == pytest.approx(
        [tfr, tfr * 100 / 205, 2 * tfr, 2 * tfr * 105 / 205]
    )
    assert found["cousins"] == pytest.approx(2 * found["nieces_and_nephews"], rel=1e-3)


def test_steps_name_the_same_relatives_as_words(germany):
    words = {"up0_down2": "grandchildren", "up3_down0": "great_grandparents"}
    words |= {"up1_down1": "siblings", "up2_down1": "aunts_and_uncles", "up2_down2": "cousins"}
    found = dl.kinship(germany, [*words, *words.values()], 2020, [5, 70])
    for steps, word in words.items():
        assert found.loc[steps].equals(found.loc[word])


def test_ages_of_relatives_are_the_terms_of_the_sums(toy, sums):
    found = dl.kin_ages(toy, ["cousins", "children", "father"], 2012, 9)
    for (kin, sex), column in found.items():
        expected = np.zeros(13)
        for number, age in sums.along(KIN[kin], sex, 9, 2012):
            expected[min(age, 12)] += number
        assert column.to_numpy() == pytest.approx(expected, rel=1e-11)


def test_along_a_cohort_the_dying_are_what_the_living_lose(germany):
    kin = ["grandparents", "aunts", "older_brothers"]
    found = dl.kinship(germany, kin, cohort=1960, measures=["living", "dying"])
    assert found.index[0][2:] == (1961, 0) and found.index[-1][2:] == (2061, 100)
    for name in kin:
        # From 50 on, no more aunts are born.
        life = found.loc[name, "female"].iloc[50:]
        assert (-life["living"].diff()).iloc[1:].tolist() == pytest.approx(life["dying"].iloc[:-1])


def test_a_forecast_follows_a_cohort_too(runs):
    found = dl.kin_forecast(runs, "siblings", cohort=2000, measure="dying")
    assert found.index[-1] == ("siblings", "male", 2050, 49)
    whole = dl.kin_forecast(runs, "siblings", [2010, 2050], [9, 49], measure="dying")
    pd.testing.assert_frame_equal(found.iloc[[9, 49]], whole.iloc[[0, 3]], rtol=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: dl.kinship(g, "up0_down0"), "from 1 to 5 steps"),
        (lambda g: dl.kinship(g, "up9_down1"), "from 1 to 5 steps"),
        (lambda g: dl.kinship(g, "second_cousins"), "up3_down3"),
        (lambda g: dl.kinship(g, years=2020, cohort=1960), "not both"),
        (lambda g: dl.kinship(g, ages=10, cohort=1900), "aged 10 in 1911"),
        (lambda g: dl.kinship(g, years=2101, measures="dying"), "no death rates for 2101"),
        (lambda g: dl.kin_ages(g, "mother", [2000, 2010], 5), "year"),
    ],
)
def test_bad_input_is_explained(germany, call, message):
    with pytest.raises(ValueError, match=message):
        call(germany)
