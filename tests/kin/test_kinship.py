from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from dudel_sums import HIS_KIN, Sums
from helpers import erratic, table, toy_parts

import demolib as dl
from demolib.kin.engine import run

ALL_MEASURES = ["living", "born", "mean_age", "shared_years"]


@pytest.mark.parametrize("own_male_rates", [False, True])
def test_the_engine_equals_dudels_sums(own_male_rates):
    toy = erratic(own_male_rates)
    sums = Sums(toy, toy.fertility["male"].to_dict() if own_male_rates else None)
    found = dl.kinship(toy, HIS_KIN, years=[2000, 2006, 2014], ages=[0, 4, 9, 12])
    for (kin, sex, year, age), row in found.iterrows():
        terms = sums.relatives(kin, sex, age, year)
        living = sum(number for number, _ in terms)
        born = sum(number for number, _ in sums.relatives(kin, sex, age, year, living=False))
        mean_age = sum(number * x for number, x in terms) / living if living else np.nan
        assert row.tolist() == pytest.approx([living, born, mean_age], rel=1e-11, nan_ok=True)


def test_the_sums_as_printed_differ_by_less_than_a_years_deaths_of_parents():
    toy = erratic()
    printed = Sums(toy, as_printed=True)
    least = min(printed.P(s, x, t) for s in toy.population for x in toy.ages for t in toy.years)
    found = dl.kinship(toy, HIS_KIN, years=[2006, 2014], ages=[4, 9])["living"]
    for (kin, sex, year, age), ours in found.items():
        his = sum(number for number, _ in printed.relatives(kin, sex, age, year))
        if kin.endswith(("children", "daughters", "sons")):
            assert his == pytest.approx(ours, rel=1e-11)
        else:
            assert least < his / ours < 1


def test_shared_years_add_up_the_living_along_the_cohort():
    toy = erratic()
    sums = Sums(toy)
    found = dl.kinship(toy, HIS_KIN, years=[2003, 2013], ages=[0, 7, 12], measures="shared_years")
    for (kin, sex, year, age), shared in found["shared_years"].items():
        alive = [
            sum(number for number, _ in sums.relatives(kin, sex, x, year - age + x))
            for x in range(age + 1)
        ]
        assert shared == pytest.approx(np.trapezoid(alive), abs=1e-11)


def test_without_deaths_every_ancestor_is_alive():
    parts = toy_parts() | {"mortality": table(range(2000, 2010), range(81), 0, 0)}
    found = dl.kinship(dl.Demography(**parts), measures=ALL_MEASURES)
    for kin, number in {
        "mother": 1,
        "parents": 2,
        "grandparents": 4,
        "great_grandparents": 8,
    }.items():
        assert found.loc[kin, "living"].to_numpy() == pytest.approx(number)
    assert found["born"].to_numpy() == pytest.approx(found["living"])
    shared = found.loc["father", "shared_years"]
    assert shared.to_numpy() == pytest.approx(shared.index.get_level_values("age"))


def test_children_ever_born_at_55_are_the_cohorts_fertility(germany):
    rates = germany.fertility["female"]
    # Women born in 1964 are aged x during 1964 + x and 1965 + x, for half the time each.
    cohort = sum(rates[1964 + x, x] + rates[1965 + x, x] for x in range(55)) / 2
    born = dl.kinship(germany, "children", 2020, 55).loc[("children", "female", 2020, 55), "born"]
    assert born == pytest.approx(cohort, rel=1e-12)


@pytest.mark.parametrize(("sex", "parent"), [("female", "mother"), ("male", "father")])
def test_in_a_closed_population_every_child_with_a_parent_is_a_parents_child(germany, sex, parent):
    mortality = germany.mortality.copy()
    mortality.loc[(slice(None), slice(90, None)), :] = 3  # the open group would mix cohorts
    closed = dl.Demography(mortality, germany.fertility["female"])
    found, people = dl.kinship(closed, years=2040)["living"], closed.population.loc[2040]
    children = people[sex] @ found.loc["children", sex, 2040]
    with_parent = people.sum(axis=1) @ found.loc[parent, sex, 2040]
    assert children == pytest.approx(with_parent, rel=1e-11)


def test_asking_for_less_changes_nothing(germany):
    everything = dl.kinship(germany, measures=ALL_MEASURES)
    some = dl.kinship(
        germany, ["sons", "grandmothers"], [2077, 1950], [100, 33], measures=ALL_MEASURES
    )
    pd.testing.assert_frame_equal(some, everything.loc[some.index], rtol=1e-12)
    shorter = dl.kinship(germany.until(1999), years=2000, measures=ALL_MEASURES)
    pd.testing.assert_frame_equal(shorter, everything.loc[shorter.index], rtol=1e-12)
    assert everything.index.names == ["kin", "sex", "year", "age"]
    assert (everything["mean_age"].isna() == (everything["living"] == 0)).all()


@pytest.mark.parametrize("measure", ALL_MEASURES)
def test_a_kin_forecast_is_the_quantiles_of_kinship_over_the_paths(germany, measure):
    runs = dl.forecast(germany, 2060, paths=4, seed=3)
    request = {"years": [1990, 2020, 2021, 2022, 2060, 2061], "ages": [0, 30, 75]}
    each = [dl.kinship(runs.path(i), **request, measures=measure)[measure] for i in range(4)]
    expected = pd.concat(each, axis=1).quantile([0, 0.3, 0.5, 1], axis=1).T
    found = dl.kin_forecast(runs, **request, quantiles=[0, 0.3, 0.5, 1], measure=measure)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9)


def test_batches_and_workers_do_not_change_the_result(runs, monkeypatch):
    request = (runs, ["children", "grandparents"], [2030, 2040, 2050], [10, 60])
    plain = dl.kin_forecast(*request)
    assert list(plain) == [0.05, 0.5, 0.95]
    monkeypatch.setattr(run, "PATHS_PER_TASK", 7)
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn"))):
        with pool:
            assert dl.kin_forecast(*request, executor=pool).equals(plain)


@pytest.mark.parametrize("relatives_at_once", [0, 3, 7, 13])
@pytest.mark.parametrize("measure", ["living", "mean_age"])
def test_rounds_do_not_change_the_result(germany, monkeypatch, relatives_at_once, measure):
    request = (dl.forecast(germany, 2050, paths=3, seed=1), None, [2020, 2050], 60)
    at_once = dl.kin_forecast(*request, measure=measure)
    monkeypatch.setattr("demolib.kin.kinship.VALUES_PER_PATH", relatives_at_once)
    pd.testing.assert_frame_equal(dl.kin_forecast(*request, measure=measure), at_once, rtol=1e-12)


@pytest.mark.parametrize("measure", ["living", "dying", "lost", "mean_age"])
def test_a_large_forecast_keeps_seven_digits(germany, monkeypatch, measure):
    request = (dl.forecast(germany, 2050, paths=3, seed=1), None, [2020, 2050])
    in_full = dl.kin_forecast(*request, measure=measure)
    monkeypatch.setattr(run, "MOST_IN_FULL", 0)
    stored = dl.kin_forecast(*request, measure=measure)
    assert not stored.equals(in_full)
    pd.testing.assert_frame_equal(stored, in_full, rtol=3e-7, atol=1e-30)


def test_a_dask_cluster_gives_the_same_result(runs, monkeypatch):
    distributed = pytest.importorskip("distributed")
    request = (runs, ["cousins", "grandparents"], [2030, 2050], [10, 60])
    monkeypatch.setattr(run, "PATHS_PER_TASK", 7)
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **local) as cluster, cluster.get_client() as client:
        found = dl.kin_forecast(*request, executor=client.get_executor())
    assert found.equals(dl.kin_forecast(*request))


def test_sensitivity_shows_what_each_relative_depends_on(runs):
    found = dl.kin_sensitivity(runs, ["children", "mother"], 2050, 50).xs("female", level="sex")
    children, mother = (
        found.xs(kin, level="kin").droplevel([1, 2]) for kin in ("children", "mother")
    )
    assert len(children) == 7
    # A woman's children do not depend on migration, nor a mother born before 2020 on fertility.
    assert children.loc["no_migration"].tolist() == pytest.approx(children.loc["forecast"])
    assert mother.loc["constant_fertility"].tolist() == pytest.approx(mother.loc["forecast"])
    assert mother.loc["constant_mortality"].nunique() == children.loc["status_quo"].nunique() == 1
    assert mother.loc["forecast", 0.5] > mother.loc["constant_mortality", 0.5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g, r: dl.kinship(g, "grandchild"), "Did you mean 'grandchildren'"),
        (lambda g, r: dl.kinship(g, []), "kin is empty"),
        (lambda g, r: dl.kinship(g, 2020), "no relative called 2020"),
        (lambda g, r: dl.kinship(g, years=1949), "1950 to 2101"),
        (lambda g, r: dl.kinship(g, years=[]), "empty"),
        (lambda g, r: dl.kinship(g, years="2020"), "whole numbers"),
        (lambda g, r: dl.kinship(g, ages=[101]), "0 to 100"),
        (lambda g, r: dl.kinship(g, ages=50.5), "whole numbers"),
        (lambda g, r: dl.kinship(g, measures="dead"), "shared_years"),
        (lambda g, r: dl.kinship(r), r"runs.path\(0\)"),
        (lambda g, r: dl.kin_forecast(g), "dl.forecast"),
        (lambda g, r: dl.kin_forecast(r, quantiles=np.linspace(0, 1, 9999)), "GB of memory. Ask"),
        (lambda g, r: dl.kin_forecast(r, years=2070), "1950 to 2051"),
        (
            lambda g, r: dl.kinship(dl.project(g, 2030, fertility=0 * g.fertility, migration=0)),
            "no births.*2021",
        ),
    ],
)
def test_bad_input_is_explained(germany, runs, call, message):
    with pytest.raises(ValueError, match=message):
        call(germany, runs)
