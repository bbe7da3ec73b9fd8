"""The Leslie matrix, the stable population and momentum."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import demolib as dl

SEXES = ("female", "male")
COUNTRIES = ["Niger", "India", "South Korea", "Qatar"]
TOY = dl.example("illustrative_leslie")
TOY_SURVIVAL = pd.DataFrame({sex: TOY[f"{sex}_survival"] for sex in SEXES})
FERTILITY = pd.Series({15: 0.05, 20: 0.15, 25: 0.2, 30: 0.1, 35: 0.05})
ABRIDGED = dl.model_life_table(55, sex="female")


@cache
def parts(name):
    real = dl.country(name).until(2020)  # the same with the matrix's default of 105 boys
    country = dl.Demography(real.mortality, real.fertility["female"], real.population)
    tables = {sex: dl.life_table(country.mortality.loc[2020, sex], sex=sex) for sex in SEXES}
    return country, country.fertility.loc[2020, "female"], tables, country.population.loc[2020]


def projected(country, years, fertility=None):
    run = dl.project(country, 2020 + years, start=2020, migration=0, fertility=fertility)
    return run.population


def after(steps, matrix, people):
    return np.linalg.matrix_power(matrix.to_numpy(), steps) @ people.to_numpy()


def test_the_step_of_the_lecture_notes_for_one_sex_and_for_two():
    given = {"births": TOY["births"], "sex_ratio_at_birth": 110}
    women = dl.leslie_matrix(survival=TOY["female_survival"], **given)
    assert (women @ TOY["female"]).round().tolist() == [75, 62, 20]
    both = dl.leslie_matrix(survival=TOY_SURVIVAL, **given)
    people = TOY[list(SEXES)].unstack()
    assert (both @ people).round().tolist() == [75, 62, 20, 83, 55, 8]
    assert (both @ people[::-1]).round().tolist() == [75, 62, 20, 83, 55, 8]
    migrants = pd.DataFrame({"male": [0, 5, 0], "female": [0, 10, -2]}, TOY.index).unstack()
    following = (both @ people + migrants).round()
    assert following.loc["female"].tolist() == [75, 72, 18]
    assert following.loc["male"].tolist() == [83, 60, 8]


def test_entries_from_rates_by_hand():
    """l is 1, 0.8, 0.6, 0.4, so L is 9, 7, 5 and, with five more years to live, 2."""
    table = dl.life_table(qx=pd.Series({0: 0.2, 10: 0.25, 20: 1 / 3, 30: 1}), ax={30: 5})
    matrix = dl.leslie_matrix(pd.Series({10: 0.1, 20: 0.2}), table, 100)
    first = 0.5 * 9 / 2 * np.array([7 / 9 * 0.1, 0.1 + 5 / 7 * 0.2, 0.2, 0])
    expected = [first, [7 / 9, 0, 0, 0], [0, 5 / 7, 0, 0], [0, 0, 2 / 7, 2 / 7]]
    assert matrix.to_numpy() == pytest.approx(np.array(expected))


@pytest.mark.parametrize("width", [1, 5, 10])
def test_at_replacement_the_life_table_population_stays_as_it_is(width):
    _, fertility, tables, _ = parts("Niger")
    fertility = fertility / dl.nrr(fertility, tables["female"], 110)
    lived = pd.DataFrame({"female": tables["female"]["Lx"], "male": 1.1 * tables["male"]["Lx"]})
    grouped = dl.regroup(lived, range(0, 101, width))
    matrix, people = dl.leslie_matrix(fertility, tables, 110, width=width), grouped.unstack()
    assert (matrix @ people).to_numpy() == pytest.approx(people.to_numpy())
    assert dl.momentum(3 * fertility, tables, grouped, 110) == pytest.approx(1)

    stable = dl.stable_population(fertility, tables, 110)
    assert stable.rate == pytest.approx(0, abs=1e-12)
    assert stable.structure.to_numpy() == pytest.approx(lived.to_numpy() / lived.sum().sum())
    e0 = (tables["female"].loc[0, "ex"] + 1.1 * tables["male"].loc[0, "ex"]) / 2.1
    assert (stable.birth_rate, stable.death_rate) == pytest.approx((1000 / e0, 1000 / e0))
    mean_age = dl.mean_age_at_birth(fertility * tables["female"]["Lx"] / 100_000)
    assert stable.generation_length == pytest.approx(mean_age)


def test_constant_mortality_has_a_closed_solution():
    """With m at all ages, the death rate is m and the share above x is exp(-(m + r) x)."""
    m, f = 0.02, 0.2
    table = dl.life_table(pd.Series(m, pd.Index(range(61), name="age")), ax={0: 0.5})
    stable = dl.stable_population(pd.Series({20: f, 40: 0}), table, 100)
    b = m + stable.rate
    # The integrals are exact, and the sums over single ages are off by about b² / 12.
    assert f / 2 * (np.exp(-20 * b) - np.exp(-40 * b)) / b == pytest.approx(1, rel=1e-4)
    assert stable.death_rate == pytest.approx(1000 * m, rel=1e-4)
    assert stable.structure.loc[60] == pytest.approx(np.exp(-60 * b), rel=1e-4)


def test_five_year_groups_come_from_an_abridged_table():
    matrix, stable = (
        dl.leslie_matrix(FERTILITY, ABRIDGED),
        dl.stable_population(FERTILITY, ABRIDGED),
    )
    assert matrix.index.tolist() == list(range(0, 101, 5))
    largest = np.linalg.eigvals(matrix).real.max()
    # A five-year step spreads each birth over two steps, which adds about 25 r² / (8 T) to r.
    spread = 25 * stable.rate**2 / (8 * stable.generation_length)
    assert np.log(largest) / 5 - stable.rate == pytest.approx(spread, rel=0.05)
    nrr = dl.nrr(FERTILITY, ABRIDGED)
    assert np.exp(stable.rate * stable.generation_length) == pytest.approx(nrr)

    women = pd.Series(np.linspace(500, 10, 21), matrix.index)
    final = after(200, dl.leslie_matrix(FERTILITY / nrr, ABRIDGED), women)
    assert dl.momentum(FERTILITY, ABRIDGED, women) == pytest.approx(final.sum() / women.sum())


@pytest.mark.parametrize("name", COUNTRIES)
def test_agreement_with_the_projection(name):
    """`project` averages p where the matrix divides L, so they differ a little, most in infancy."""
    country, fertility, tables, people = parts(name)
    population = projected(country, 500)
    totals = population.sum(axis=1).groupby("year").sum()
    century = after(100, dl.leslie_matrix(fertility, tables), people.unstack())
    assert century.sum() == pytest.approx(totals.loc[2120], rel=0.001)

    stable = dl.stable_population(fertility, tables)
    assert stable.rate == pytest.approx(np.log(totals.loc[2520] / totals.loc[2519]), abs=2e-5)
    misplaced = (population.loc[2520] / totals.loc[2520] - stable.structure).abs().sum().sum() / 2
    assert misplaced < 0.001

    replaced = projected(country, 200, fertility / dl.nrr(fertility, tables["female"]))
    final = replaced.loc[2160:2220].sum().sum() / 61  # two generations, to even out the waves
    assert dl.momentum(fertility, tables, people) == pytest.approx(
        final / totals.loc[2020], rel=0.001
    )


def test_zero_death_rates():
    table = dl.life_table(pd.Series({0: 0, 10: 0, 20: 0, 30: 0, 40: 0.1}))
    fertility = pd.Series({20: 0.4, 30: 0})
    assert np.diag(dl.leslie_matrix(fertility, table), -1).tolist() == [1, 1, 1, 0.5]
    assert dl.stable_population(fertility, table, 100).rate == pytest.approx(np.log(2) / 25)
    assert dl.momentum(fertility, table, pd.Series({0: 0, 30: 100})) == 0


def test_zero_fertility():
    assert not dl.leslie_matrix(0 * FERTILITY, ABRIDGED).loc[0].any()
    with pytest.raises(ValueError, match="dies out"):
        dl.stable_population(0 * FERTILITY, ABRIDGED)
    with pytest.raises(ValueError, match="dies out"):
        dl.momentum(0 * FERTILITY, ABRIDGED, ABRIDGED["Lx"])


def test_an_open_group_that_outlasts_the_births():
    table = dl.life_table(pd.Series({0: 0, 20: 0, 30: 0, 40: 0.01}))
    with pytest.raises(ValueError, match="never settles"):
        dl.stable_population(pd.Series({20: 0.05, 30: 0}), table)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"life_table": None}, "Give either"),
        ({"survival": TOY_SURVIVAL}, "Give either"),
        ({"fertility": 1000 * FERTILITY}, "per 1,000"),
        ({"fertility": pd.concat({2020: FERTILITY}, names=["year"])}, "Pick one year"),
        ({"fertility": pd.Series({20: 0.1, 21: 0.1})}, "age limit at 21"),
        ({"life_table": ABRIDGED["mx"]}, "whole table"),
        ({"life_table": ABRIDGED.loc[5:]}, "begin at age 0"),
        ({"life_table": ABRIDGED.loc[:60]}, "cut short"),
        ({"life_table": {"women": ABRIDGED}}, "Yours has"),
        ({"life_table": {"female": ABRIDGED, "male": ABRIDGED.loc[:60]}}, "same age groups"),
        ({"width": 1}, "age limit at 2"),
        ({"width": 20}, "first or the last"),
        ({"width": 100}, "fewer than three"),
        ({"width": 0}, "whole number"),
        ({"sex_ratio_at_birth": 1.05}, "boys per 100"),
    ],
)
def test_bad_rates(given, words):
    with pytest.raises(ValueError, match=words):
        dl.leslie_matrix(**{"fertility": FERTILITY, "life_table": ABRIDGED} | given)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"survival": 100 * TOY_SURVIVAL}, "above 1"),
        ({"survival": TOY_SURVIVAL.set_axis([0, 1, 5])}, "equally wide"),
        ({"births": TOY["births"].loc[1:]}, "only one has 0"),
        ({"width": 5}, "width goes with"),
    ],
)
def test_bad_entries(given, words):
    with pytest.raises(ValueError, match=words):
        dl.leslie_matrix(**{"births": TOY["births"], "survival": TOY_SURVIVAL} | given)


@pytest.mark.parametrize(
    ("population", "words"),
    [
        (pd.DataFrame(dict.fromkeys(SEXES, ABRIDGED["Lx"])), "life table of women"),
        (ABRIDGED["Lx"].loc[15:], "begin at 0"),
        (pd.Series(1, range(101)), "age limit at 2"),
        (0 * ABRIDGED["Lx"], "no people"),
    ],
)
def test_bad_populations(population, words):
    with pytest.raises(ValueError, match=words):
        dl.momentum(FERTILITY, ABRIDGED, population)
