import pandas as pd
import pytest

import demolib as dl

HEIGL = dl.example("heigl_exercise_3")
RATES = HEIGL["births"] / HEIGL["women"]


def test_heigls_exercise_3():
    alive = pd.concat([pd.Series({0: 1.0}), HEIGL["lx"]])
    life_table = dl.life_table(qx=1 - alive.shift(-1, fill_value=0) / alive)
    assert dl.tfr(RATES) == pytest.approx(1.299, abs=0.0005)
    assert dl.nrr(RATES, life_table) == pytest.approx(0.625, abs=0.0005)
    people = dl.example("heigl_exercise_1")
    births = HEIGL["births"].sum()
    assert dl.crude_birth_rate(RATES, people) == pytest.approx(1000 * births / people.sum().sum())
    gfr = 1000 * births / HEIGL.loc[:45, "women"].sum()
    assert dl.general_fertility_rate(RATES, people) == pytest.approx(gfr)


def test_without_deaths_net_is_gross():
    life_table = dl.life_table(pd.Series([0] * 60 + [0.1]), radix=7)
    assert dl.nrr(RATES, life_table, 120) == pytest.approx(dl.tfr(RATES) / 2.2)
    assert dl.grr(RATES, 120) == pytest.approx(dl.tfr(RATES) / 2.2)


def test_at_an_nrr_of_one_the_stable_population_stands_still():
    niger = dl.country("Niger").until(1951)
    rates = niger.fertility["female"]
    nrr = dl.nrr(rates, dl.life_table(niger.mortality["female"], sex="female"))
    people = dl.Demography(niger.mortality, rates / nrr[1950]).population
    # The projection and the life table time infant deaths a little differently.
    assert people.loc[1951].sum().sum() / people.loc[1950].sum().sum() == pytest.approx(1, abs=2e-4)


def test_years_and_size_of_the_population(germany):
    rates, people = germany.fertility["female"], germany.population
    for measure in (dl.crude_birth_rate, dl.general_fertility_rate):
        assert measure(rates, people)[1964] == pytest.approx(
            measure(rates[1964], 3 * people.loc[1964])
        )
        assert measure(rates[1964], people)[2000] == pytest.approx(
            measure(rates[1964], people.loc[2000])
        )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: dl.nrr(1000 * RATES, t), "per 1,000"),
        (lambda t: dl.nrr(RATES, t["lx"]), "whole table"),
        (lambda t: dl.nrr(RATES, t.loc[15:]), "must begin at 0"),
        (lambda t: dl.nrr(RATES, t, 1.05), "boys per 100 girls"),
        (lambda t: dl.nrr(pd.Series({20: 0.1, 21: 0.1}), t), "21 lies inside the group 20-24"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call(dl.model_life_table(70, "female"))
