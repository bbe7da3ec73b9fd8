"""Parities and the distribution of kin, against identities, a simulation and a register."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from test_microsimulation import YEAR, toy

import demolib as dl
from demolib.kin.distribution import CLOSE, MAIN
from demolib.kin.engine.parity_chain import chain_of
from demolib.kin.engine.run import matrices_of
from demolib.kin.parity import read_parities

TWO_CHILD_NORM = pd.Series([0.2, 0.1, 0.45, 0.2, 0.05])  # 1.8 children


def poisson(mean, n=25):
    return np.array([math.exp(-mean) * mean**k / math.factorial(k) for k in range(n)])


def means(table):
    return table @ table.columns.to_numpy()


@pytest.fixture(scope="module")
def immortal():
    """Nobody dies before 100, women have 1.8 children between 20 and 40, and cohorts are equal."""
    index = pd.MultiIndex.from_product([range(2000, 2003), range(103)], names=["year", "age"])
    age = index.get_level_values("age")
    m, f = np.where(age < 101, 0, 0.9), ((age >= 20) & (age < 40)) * 0.09
    return dl.Demography(
        pd.DataFrame({"female": m, "male": m}, index),
        pd.DataFrame({"female": f}, index),
        pd.DataFrame({"female": 1000.0, "male": 1000.0}, index),
    )


@pytest.mark.parametrize(
    "shares",
    [TWO_CHILD_NORM, [0.1, 0, 0.9], [0, 0.2, 0.8], [0.55, 0, 0, 0, 0.45], [0, 0.6, 0, 0.4]],
)
def test_without_deaths_children_and_siblings_follow_from_the_parities(immortal, shares):
    shares, k = np.array(shares), np.arange(len(shares))
    table = dl.kin_distribution(immortal, ["children", "siblings"], 2001, 50, pd.Series(shares))
    children, siblings = table.xs("female", level="sex").reindex(columns=k, fill_value=0).to_numpy()
    assert children == pytest.approx(shares, abs=1e-3)
    # A child is in a family of k with a chance proportional to k times its share.
    assert siblings[:-1] == pytest.approx((k * shares)[1:] / 1.8, abs=1e-3)


def test_without_deaths_aunts_and_cousins_are_compounds_of_these(immortal):
    shares = TWO_CHILD_NORM.to_numpy()
    siblings = (np.arange(5) * shares)[1:] / 1.8
    table = dl.kin_distribution(immortal, "aunts_and_uncles", 2001, 15, TWO_CHILD_NORM)
    assert table.iloc[0, :7].to_numpy() == pytest.approx(np.convolve(siblings, siblings), abs=1e-4)


def test_independent_births_are_poisson(germany):
    table = dl.kin_distribution(germany, "children", 2020, [30, 50, 80], "independent")
    living = dl.kinship(germany, "children", 2020, [30, 50, 80])["living"]
    expected = [poisson(mean, table.shape[1]) for mean in living]
    assert table.to_numpy() == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.filterwarnings("ignore:parity has")
def test_poisson_parities_give_the_kin_of_independent_births(germany):
    # They differ only in how a mother's year of death is treated.
    found = dl.kinship(germany, None, 2020, parity=pd.Series(poisson(1.8)))
    assert found.to_numpy() == pytest.approx(
        dl.kinship(germany, None, 2020).to_numpy(), abs=2e-4, nan_ok=True
    )


@pytest.mark.parametrize(("name", "parity"), [("Germany", TWO_CHILD_NORM), ("Peru", "assumed")])
@pytest.mark.filterwarnings("ignore:parity has")
def test_the_means_are_those_of_kinship(name, parity):
    country, kin = (
        dl.country(name),
        [*MAIN, "sisters", "paternal_grandfather", "great_grandparents"],
    )
    table = dl.kin_distribution(country, kin, [1995, 2040], [0, 33, 70], parity)
    assert table.sum(axis=1).to_numpy() == pytest.approx(1) and table.min().min() >= 0
    living = dl.kinship(country, kin, [1995, 2040], [0, 33, 70], parity=parity)["living"]
    assert table.index.equals(living.index)
    assert means(table).to_numpy() == pytest.approx(living.to_numpy(), abs=2e-5)
    none = dl.kinless(country, "cousins", [1995, 2040], [0, 33, 70], parity)
    assert none.to_numpy() == pytest.approx(table.loc["cousins", 0].to_numpy(), abs=1e-6)


def test_parities_change_no_lineal_kin_and_agree_with_joint_survival(germany):
    kin = ["grandchildren", "grandparents"]
    with_them = dl.kinship(germany, kin, 2020, parity="assumed")
    assert with_them.columns.name == "with assumed parities"
    np.testing.assert_array_equal(with_them, dl.kinship(germany, kin, 2020))
    table = dl.kin_distribution(germany, "grandparents", 2020, 25).iloc[0]
    joint = dl.joint_survival(germany, "grandparents", 2020, 25)
    assert table.to_numpy() == pytest.approx(joint.to_numpy())


@pytest.fixture(scope="module")
def creatures():
    """Those of the simulation's own test, but mating at random, as simulated ones do."""
    own = toy()
    fathers = pd.DataFrame(1 / 6, range(2, 7), range(2, 8))
    return dl.Demography(own.mortality, own.fertility["female"], fathers=fathers)


@pytest.mark.filterwarnings("ignore:parity has")
def test_the_distributions_agree_with_the_microsimulation(creatures):
    parity, ages, runs = pd.Series({0: 15, 1: 10, 2: 35, 3: 22, 4: 10, "5+": 8}), [1, 4, 7, 10], 24

    def simulated(seed):
        people = dl.simulate_kin(creatures, MAIN, YEAR, ages, size=12_000, seed=seed, parity=parity)
        outcomes = [people[kin] == k for kin in sorted(MAIN) for k in range(4)]
        outcomes += [
            people[CLOSE].sum(axis=1) == 0,
            people[["parents", "siblings"]].sum(axis=1) == 0,
        ]
        return pd.concat(outcomes, axis=1).groupby([people["sex"], people["age"]]).mean().to_numpy()

    def exact(parity):
        table = dl.kin_distribution(creatures, MAIN, YEAR, ages, parity)
        columns = [table.loc[kin, k] for kin in sorted(MAIN) for k in range(4)]
        sets = (CLOSE, ["parents", "siblings"])
        return np.column_stack(
            [*columns, *(dl.kinless(creatures, s, YEAR, ages, parity) for s in sets)]
        )

    found, expected = np.array([simulated(seed) for seed in range(runs)]), exact(parity)
    common = (expected > 0.01) & (expected < 0.99)
    error = (found.std(axis=0, ddof=1) / np.sqrt(runs))[common]
    z = (found.mean(axis=0) - expected)[common] / error
    # Of some 180 values of Student's t with 23 degrees of freedom, all lie within 4.6 in 98 of
    # 100 trials.
    assert common.sum() > 150 and np.abs(z).max() < 4.6 and np.sqrt(np.mean(z**2)) < 1.4
    assert np.abs(found.mean(axis=0) - expected)[~common].max() < 0.003
    assert (np.abs(found.mean(axis=0) - exact("independent"))[common] > 4.6 * error).mean() > 0.3


def test_a_forecast_takes_quantiles_over_its_paths_and_keeps_the_observed_years(germany):
    runs = dl.forecast(germany, 2060, paths=3, seed=1)
    paths = [runs.path(i) for i in range(3)]
    table = dl.kinless(runs, None, [2020, 2060], [20, 70], quantiles=[0, 1])
    each = pd.concat([dl.kinless(path, None, [2020, 2060], [20, 70]) for path in paths], axis=1)
    assert table.to_numpy() == pytest.approx(each.agg(["min", "max"], axis=1).to_numpy())
    observed = dl.kinless(germany, None, 2020, [20, 70]).to_numpy()
    assert each.xs(2020, level="year").to_numpy() == pytest.approx(observed[:, None] * np.ones(3))

    with ThreadPoolExecutor(1) as pool:
        fan = dl.kin_forecast(
            runs, ["cousins", "relatives"], 2060, 30, [0.5], pool, parity="assumed"
        )
    each = [
        dl.kinship(p, ["cousins", "relatives"], 2060, 30, parity="assumed")["living"] for p in paths
    ]
    assert fan[0.5].to_numpy() == pytest.approx(np.median(each, axis=0))


def test_relatives_counts_everyone_once_and_lost_counts_the_babies(germany):
    kinds = [*MAIN, "great_grandchildren", "great_grandparents"]
    measures = ["living", "born", "lost", "dying", "shared_years"]
    parts = dl.kinship(germany, kinds, 2020, 65, measures=measures).groupby("sex").sum()
    total = dl.kinship(germany, "relatives", 2020, 65, measures=measures)
    assert total.to_numpy() == pytest.approx(parts.to_numpy())
    assert (
        round(total["living"].iloc[0]) == 16
        and "relatives" not in dl.kinship(germany, years=2020).index
    )
    life = dl.kinship(
        dl.country("Niger"), "children", ages=range(61), cohort=1959, measures=measures
    )
    hers = life.xs("female", level="sex")
    assert hers["lost"].iloc[-1] == pytest.approx((hers["born"] - hers["living"]).iloc[-1])
    assert hers["lost"].iloc[-1] > 1.1 * hers["dying"].iloc[:-1].sum()
    with pytest.raises(ValueError, match="a total"):
        dl.simulate_kin(germany, "relatives", 2020)


def test_care_chances_where_everyone_needs_care(germany):
    chances = dl.care_chances(germany, pd.Series({0: 1.0}), 2020, 50, young=100)
    no = {kin: dl.kinless(germany, kin, 2020, 50).to_numpy() for kin in CLOSE}
    neither = dl.kinless(germany, ["parents", "siblings"], 2020, 50).to_numpy()
    assert chances["parent_in_need"].to_numpy() == pytest.approx(1 - no["parents"])
    assert chances["only_child"].to_numpy() == pytest.approx(no["siblings"] - neither)
    assert chances["sandwich"].to_numpy() == pytest.approx(
        (1 - no["parents"]) * (1 - no["children"])
    )


def test_care_chances_count_the_right_ages(germany):
    rates = pd.DataFrame({"female": [0.3], "male": [0.0]}, index=[80])
    chances = dl.care_chances(germany, rates, 2020, 50, "independent").xs("female", level="sex")
    old_mother = dl.kin_ages(germany, "mother", 2020, 50).iloc[80:, 0].sum()
    young = dl.kin_ages(germany, "children", 2020, 50).iloc[:15, 0].sum()
    assert chances["parent_in_need"].item() == pytest.approx(0.3 * old_mother)
    assert chances["sandwich"].item() == pytest.approx(
        0.3 * old_mother * -np.expm1(-young), rel=1e-5
    )


def test_each_form_of_the_same_parities_gives_the_same(immortal):
    def siblings(parity):
        return dl.kinless(immortal, "siblings", 2001, 50, parity).iloc[0]

    reaching = 1 - TWO_CHILD_NORM.cumsum().to_numpy()[:-1]
    by_order = pd.DataFrame([reaching / 20] * 4, [20, 25, 30, 35], [1, 2, 3, 4])
    by_cohort = pd.DataFrame([TWO_CHILD_NORM] * 2, [1920, 1960])
    forms = [1000 * TWO_CHILD_NORM, dict(TWO_CHILD_NORM), TWO_CHILD_NORM[::-1], by_order, by_cohort]
    forms += [by_cohort.T, by_cohort.stack(), TWO_CHILD_NORM.to_frame("female")]
    assert list(map(siblings, forms)) == pytest.approx([0.1 / 1.8] * len(forms), abs=1e-5)


def test_each_cohort_and_sex_can_have_its_own(immortal):
    women = pd.DataFrame([TWO_CHILD_NORM.tolist(), [0.4, 0, 0, 0.6, 0]], [1930, 1950])
    found = dl.kinless(immortal, "children", 2001, [50, 70], women)["female"]
    assert found.to_numpy() == pytest.approx([0.4, 0.2], abs=1e-3)
    both = pd.DataFrame({"female": TWO_CHILD_NORM, "male": [0.5, 0, 0, 0.25, 0.25]})
    assert dl.kinless(immortal, "children", 2001, 70, both).tolist() == pytest.approx(
        [0.2, 0.5], abs=0.02
    )


@pytest.mark.parametrize(
    ("parity", "words"),
    [
        (pd.Series([0.2, 0.2, 0.4]), "add up to 0.80"),
        (pd.Series({1: 20, 2: 50}), "from 0 for the childless"),
        (pd.Series({0: 1, 1: 2, "total": 3}), "leave out any total"),
        (pd.Series([20, -1, 80]), "negative"),
        (pd.Series([20, None, 80]), "empty"),
        (pd.Series([20, 0]), "nobody has any"),
        (pd.Series({0: 10, 1: 20, "2+": 70}), "70% of women are in the open row"),
        (pd.DataFrame({1: [0.1] * 4, 2: [0.05] * 4}, [20, 25, 30, 35]), "more first births"),
        ("sweden", "no parities called"),
    ],
)
def test_parities_that_make_no_sense_are_refused(immortal, parity, words):
    with pytest.raises(ValueError, match=words):
        dl.kinless(immortal, "children", 2001, 50, parity)


@pytest.mark.parametrize(
    ("parity", "words"),
    [
        (pd.Series([0.3, 0.7]), "0.70 children per woman, but the birth rates give"),
        (pd.Series([18, 9, 40, 18, 5]), "adds up to 90"),
        (pd.Series({0: 20, 1: 15, 2: 40, "3+": 25}), "25% of women are in the open row"),
    ],
)
def test_doubtful_parities_get_a_warning_and_the_birth_rates_count(immortal, parity, words):
    with pytest.warns(UserWarning, match=words):
        table = dl.kin_distribution(immortal, "children", 2001, 50, parity)
    assert means(table).iloc[0] == pytest.approx(1.8, abs=1e-4)


@pytest.mark.reference
def test_east_german_rates_by_birth_order(reference):
    """The model knows the cohort's parities and its rates of all orders, but not their timing."""
    rates = pd.read_csv(reference / "hfd/DEUTEasfrRRbo.txt", sep=r"\s+", skiprows=2)
    rates["Age"] = rates["Age"].str.rstrip("+-").astype(int)
    rates = rates.set_index(["Year", "Age"]).rename_axis(["year", "age"])
    years = range(1956, 1990)  # the file then has a gap
    index = pd.MultiIndex.from_product([years, range(101)], names=["year", "age"])
    m = np.where(index.get_level_values("age") < 100, 0, 0.9)
    east = dl.Demography(
        pd.DataFrame({"female": m, "male": m}, index), rates.loc[:1989, "ASFR"].rename("female")
    )
    first = pd.Series({age: rates.loc[(1943 + age, age), "ASFR1"] for age in range(13, 47)})
    childless = dl.kinless(east, "children", 1990, 46, rates)["female"].item()
    assert childless == pytest.approx(1 - first.sum(), abs=0.01)

    cohorts = matrices_of(east)
    people = slice(1944 - cohorts.origin, 1945 - cohorts.origin)
    chain = chain_of(cohorts, read_parities(rates, east, [], np.zeros(1)), 0, people, cohorts.size)
    without = np.cumprod(chain.steps[:, 0, 0, 0])
    births = -np.diff(without, prepend=1)
    mean_age = births @ (np.array(cohorts.parent_ages) + 1) / births.sum()
    assert mean_age == pytest.approx(first @ (first.index + 0.5) / first.sum(), abs=0.5)


def test_a_country_of_many_immigrant_men_gives_the_chance_of_having_none():
    runs = dl.forecast(dl.country("Brunei"), until=2070, paths=9, seed=1)
    no_child, neither = (
        dl.kinless(runs, kin, 2070, 70) for kin in ("children", ["children", "grandchildren"])
    )
    assert ((neither > 0) & (neither <= no_child)).all(axis=None)
