import numpy as np
import pandas as pd
import pytest
from helpers import table, toy_parts

import demolib as dl


def test_the_default_matches_dudels_description():
    phi = dl.fathers_ages()
    assert phi.sum(axis=1).to_numpy() == pytest.approx(1)
    assert (phi.columns[0], phi.columns[-1]) == (15, 55)
    assert phi.loc[30] @ phi.columns == pytest.approx(33.5, abs=0.05)


def test_gap_and_spread_are_the_mean_and_the_standard_deviation():
    shares = dl.fathers_ages(gap=9, spread=6, oldest=90).loc[30]
    assert shares @ shares.index == pytest.approx(39, abs=0.01)
    assert shares @ (shares.index - 39) ** 2 == pytest.approx(36, abs=0.1)


def test_a_fixed_gap_moves_the_rates_of_women_to_older_men():
    years, ages = range(2000, 2003), range(81)
    toy = dl.Demography(
        table(years, ages, 0, 0),
        table(years, range(20, 40), lambda _, age: age / 300),
        table(years, ages, 1000, 500),
        fathers=pd.DataFrame(np.eye(20), index=range(20, 40), columns=range(24, 44)),
    )
    rates = toy.fertility.loc[2001]
    assert rates["male"].tolist() == pytest.approx(
        (2 * rates["female"].shift(4).fillna(0)).tolist()
    )


def test_both_sexes_have_the_same_births(germany):
    mid_year = (germany.population.loc[1990] + germany.population.loc[1991]) / 2
    births = (germany.fertility.loc[1990] * mid_year).sum()
    # The mean of two 1 Januaries includes half the year's migrants; the model's exposure does not.
    assert births["male"] == pytest.approx(births["female"], rel=0.002)


def test_own_male_rates_are_kept_and_their_late_fathers_go_on_in_a_forecast():
    years = range(2000, 2010)
    own = table(years, range(20, 55), lambda _, a: 0.1 * (a < 40), lambda _, a: 0.1 * (a >= 30))
    toy = dl.Demography(**toy_parts() | {"fertility": own})
    assert toy.fertility.loc[own.index].equals(own)
    men = dl.forecast(toy, 2012, paths=1, seed=1).path(0).fertility["male"]
    assert dl.mean_age_at_birth(men)[2012] == pytest.approx(42.5, abs=0.01)
