import numpy as np
import pandas as pd
import pytest
from helpers import table

import demolib as dl


def test_heigls_exercise_2_by_hand():
    ages = dl.birth_year_to_age(dl.example("heigl_exercise_2"), "1994-04-01")
    assert ages.index.tolist() == [0, 1, 2, 3]
    assert ages.loc[0, "male"] == 34460 + 0.75 * 104020
    assert ages.loc[3, "female"] == 0.25 * 87770 + 0.75 * 83970


@pytest.fixture(scope="module")
def lives():
    """Simulated lives with a risk of 0.2 a year, counted one by one."""
    rng = np.random.default_rng(1)
    born = rng.uniform(1995, 2005, 2_000_000)
    died = born + rng.exponential(5, born.size)
    year, age = died.astype(int), (died - born).astype(int)
    triangle = np.where(year - born.astype(int) == age, "lower", "upper")
    deaths = pd.crosstab([year, age], triangle).rename_axis(["year", "age"])
    alive = {
        t: pd.Series((t - born)[(born < t) & (died > t)].astype(int)) for t in range(2000, 2004)
    }
    population = pd.concat({t: ages.value_counts() for t, ages in alive.items()})
    keep = "2000 <= year <= 2002 and age <= 3"
    return born, died, deaths.query(keep), population[population.index.get_level_values(1) <= 3]


@pytest.mark.parametrize("method", ["becker_zeuner", "rahts", "farr"])
def test_each_method_finds_a_known_risk(lives, method):
    qx = dl.estimate_qx(*lives[2:], method=method)
    assert len(qx) == (8 if method == "becker_zeuner" else 12)
    assert qx.to_numpy() == pytest.approx(1 - np.exp(-0.2), abs=0.005)  # four standard errors


def test_becker_zeuner_is_the_cohorts_own_share(lives):
    born, died, deaths, population = lives
    spans = (died - born)[born.astype(int) == 1998]
    qx = dl.estimate_qx(deaths, population, method="becker_zeuner")
    assert qx[2000, 2] == pytest.approx((spans[spans >= 2] < 3).mean(), rel=1e-12)


def test_rahts_and_farr_by_hand():
    deaths = pd.DataFrame({"lower": [30], "upper": [20]}, [[2000], [90]])
    alive = pd.Series([100, 120], [[2000, 2001], [90, 90]])
    assert dl.estimate_qx(deaths, alive, method="rahts").item() == pytest.approx(1 - 0.8 * 0.8)
    assert dl.estimate_qx(deaths, alive, method="farr").item() == pytest.approx(50 / 135)


def test_a_value_that_depends_on_the_cohort_alone_comes_back():
    mean_birth_time = table(range(2000, 2010), range(5), lambda year, age: year - age)["female"]
    found = dl.to_cohorts(mean_birth_time)
    assert found.tolist() == (found.index.get_level_values("cohort") + 0.5).tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d, p: dl.estimate_qx(d, p.loc[:2002], method="farr"), "1 January of 2003"),
        (lambda d, p: dl.estimate_qx(d, p / 1000, method="farr"), "same unit"),
        (lambda d, p: dl.estimate_qx(d, p, method="raths"), "rahts"),
        (lambda d, p: dl.estimate_qx(d["lower"], p, method="farr"), "'lower' and 'upper'"),
        (lambda d, p: dl.to_cohorts(table([1, 2], [15, 20], 1)["female"]), "as far apart"),
        (lambda d, p: dl.to_cohorts(table([1, 2, 4], [1, 2], 1)["female"]), "as far apart"),
        (lambda d, p: dl.to_cohorts(p[2000]), r"\(year, age\)"),
        (
            lambda d, p: dl.birth_year_to_age(pd.Series({1993: 1, 1992: 1}), "1994-04-01"),
            "from 1994",
        ),
        (
            lambda d, p: dl.birth_year_to_age(pd.Series({1994: 1, 1993: 1}), "1.4.1994"),
            "year-month",
        ),
        (lambda d, p: dl.birth_year_to_age(pd.Series({1994: 1, 1993: 1}), 1994), "year-month"),
    ],
)
def test_bad_input_is_explained(lives, call, message):
    with pytest.raises(ValueError, match=message):
        call(*lives[2:])
