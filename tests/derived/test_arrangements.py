import numpy as np
import pandas as pd
import pytest
from helpers import table

import demolib as dl

SHARES = dl.example("illustrative_living_arrangements")
MOVES = dl.example("illustrative_transitions")
HALF = pd.Series({("couple", 0): 0.5, ("single", 0): 0.5})
STAYING = pd.Series({("single", "couple", 0): 0})


def toy(women=100, men=100, male_mortality=0):
    years, ages = range(2000, 2012), range(61)
    return dl.Demography(
        table(years, ages, 0, male_mortality),
        table(years, range(20, 40), 0),
        table([2000], ages, women, men),
        last_observed=2000,
    )


@pytest.mark.parametrize("name", ["Germany", "Qatar", "Niger", "Monaco"])
def test_states_add_up_to_the_population_and_couples_match(name):
    place = dl.country(name)
    people = dl.living_arrangements(place, SHARES, MOVES, age_groups=range(101))
    total = people.groupby(["year", "age", "sex"]).sum().unstack()
    np.testing.assert_allclose(total, place.population.loc[2020:], rtol=1e-10)
    couples = people["couple"].groupby(["sex", "year"]).sum()
    np.testing.assert_allclose(couples["female"], couples["male"], rtol=1e-10)
    assert people.min() >= 0


def test_without_deaths_a_cohort_follows_the_two_state_markov_chain():
    moves = pd.Series({("single", "couple", 0): 0.3, ("couple", "single", 0): 0.1})
    people = dl.living_arrangements(toy(), HALF, moves, 2010, age_groups=range(61))
    share = 0.75 - 0.25 * 0.6**10
    assert people["couple", "male", 2010, 30] == pytest.approx(100 * share)
    assert people["couple", "male", 2010, 60] == pytest.approx(1100 * share)


def test_every_dead_partner_leaves_a_widow():
    people = dl.living_arrangements(toy(male_mortality=0.1), HALF, STAYING, 2001, age_gap=0)
    dead = 6100 - people[:, "male", 2001].sum()
    assert people["single", "female", 2001] == pytest.approx(3050 + dead / 2)


def test_the_widows_are_younger_by_the_age_gap():
    place = toy(male_mortality=lambda _, age: 0.2 * (age == 40))
    people = dl.living_arrangements(place, HALF, STAYING, 2001, age_gap=5, age_groups=range(61))
    single = people["single", "female", 2001].loc[1:59]
    assert single.index[single > 51].tolist() == [35, 36]  # the dead would have been 40 and 41


def test_couples_are_the_mean_of_both_sexes_unless_one_runs_short():
    found = dl.living_arrangements(toy(men=120), HALF, STAYING, 2000)["couple"]
    assert found.tolist() == pytest.approx([61 * 55] * 2)
    found = dl.living_arrangements(toy(men=500), HALF, STAYING, 2000)["couple"]
    assert found.iloc[0] == pytest.approx(found.iloc[1])
    assert found.iloc[0] <= 6100


def test_marriage_and_cohabitation_each_match():
    shares = pd.Series({("married", 0): 0.4, ("cohabiting", 0): 0.2, ("alone", 0): 0.4})
    moves = pd.Series({("alone", "cohabiting", 0): 0.2, ("cohabiting", "married", 0): 0.05})
    states = {"couples": ["married", "cohabiting"], "single": "alone"}
    people = dl.living_arrangements(toy(100, 130, 0.02), shares, moves, **states).drop("alone")
    assert people[:, "female"].tolist() == pytest.approx(people[:, "male"].tolist())


def test_a_forecast_gives_the_quantiles_of_its_paths(germany):
    runs = dl.forecast(germany, 2030, paths=3, seed=1)
    each = [dl.living_arrangements(runs.path(i), SHARES, MOVES) for i in range(3)]
    found = dl.living_arrangements(runs, SHARES, MOVES, [2020, 2030], quantiles=[0, 0.5, 1])
    assert found.to_numpy() == pytest.approx(np.sort(pd.concat(each, axis=1).loc[found.index]))


@pytest.mark.parametrize(
    ("shares", "moves", "options", "message"),
    [
        (100 * SHARES, MOVES, {}, "not percentages"),
        (SHARES.drop("parents"), MOVES, {}, "add up to 0, not to 1"),
        (SHARES, 100 * MOVES, {}, "not percentages"),
        (SHARES, 4.5 * MOVES, {}, "leaving 'parents' add up to"),
        (HALF, MOVES, {}, "names the state 'parents'"),
        (HALF, pd.Series({("single", "single", 0): 0.9}), {}, "Leave it out"),
        (MOVES, SHARES, {}, r"index \(state, age\)"),
        (SHARES, MOVES, {"couples": "married"}, "names the state 'married'"),
        (SHARES, MOVES, {"single": "couple"}, "a different one"),
        (SHARES, MOVES, {"age_groups": [20, 65]}, "begin with 0"),
        (SHARES, MOVES, {"years": 2019}, "2020 to 2100"),
    ],
)
def test_bad_input_is_explained(germany, shares, moves, options, message):
    with pytest.raises(ValueError, match=message):
        dl.living_arrangements(germany, shares, moves, **options)
