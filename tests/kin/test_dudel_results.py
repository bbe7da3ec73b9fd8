"""Dudel's (2014) published results for West Germany.

His fertility tables begin in 1950 and he had men by age, so the tolerances are wide.
"""

import pandas as pd
import pytest

import demolib as dl

pytestmark = pytest.mark.reference


@pytest.fixture(
    scope="module", params=[dl.Resampling.dudel(), dl.Resampling()], ids=["his settings", "ours"]
)
def west_runs(west_germany, request):
    return dl.forecast(west_germany, until=2060, paths=1000, seed=1, method=request.param)


@pytest.mark.parametrize(
    ("kin", "age", "published", "tolerance"),
    [
        ("children", 50, 1.580, 0.04),
        ("mother", 50, 0.645, 0.03),
        ("father", 50, 0.348, 0.04),
        ("maternal_grandmother", 0, 0.928, 0.03),
        ("maternal_grandfather", 0, 0.815, 0.03),
        ("paternal_grandmother", 0, 0.901, 0.03),
        ("paternal_grandfather", 0, 0.756, 0.03),
    ],
)
def test_kin_in_2009(west_germany, kin, age, published, tolerance):
    found = dl.kinship(west_germany, kin, 2009, age).loc[(kin, "female", 2009, age), "living"]
    assert found == pytest.approx(published, abs=tolerance)


def test_no_parent_alive_at_50_in_2009(west_germany):
    found = dl.joint_survival(west_germany, "parents", 2009, 50)["neither", 2009, 50]
    assert found == pytest.approx(0.256, abs=0.03)  # section 9.4.1, with the mother's tolerance


@pytest.mark.parametrize(
    ("measure", "published", "tolerance"),
    [("e0_female", 89.6, 1), ("e0_male", 84.8, 1), ("tfr", 1.40, 0.15)],
)
def test_median_rates_in_2059(west_runs, measure, published, tolerance):
    assert west_runs.quantiles(measure).loc[2059, 0.5] == pytest.approx(published, abs=tolerance)


def test_median_kin_in_2060(west_runs):
    found = dl.kin_forecast(west_runs, ["children", "mother"], 2060, 50)[0.5]
    assert found["children", "female", 2060, 50] == pytest.approx(1.44, abs=0.15)
    assert found["mother", "female", 2060, 50] == pytest.approx(0.79, abs=0.03)


def test_the_status_quo_run_of_tables_9_2_and_9_3(west_germany):
    runs = dl.forecast(west_germany, until=2060, paths=1).variant("status_quo")
    found = dl.kin_forecast(runs, years=2060, ages=[0, 50])[0.5].loc[:, "female", 2060]
    assert found["children", 50] == pytest.approx(1.365, abs=0.04)
    assert found["mother", 50] == pytest.approx(0.616, abs=0.03)
    assert found["maternal_grandmother", 0] == pytest.approx(0.920, abs=0.03)


def test_grandfathers_years_rise_as_in_table_10_1_if_the_age_gap_narrows_with_the_mothers_age(
    west_germany,
):
    def change(narrowing):
        rows = {x: dl.fathers_ages(gap=3.5 - narrowing * (x - 30)).loc[x] for x in range(10, 60)}
        parts = west_germany.mortality, west_germany.fertility["female"], west_germany.population
        west = dl.Demography(*parts, fathers=pd.DataFrame.from_dict(rows, orient="index"))
        runs = dl.forecast(west, 2060, paths=100, seed=1, method=dl.Resampling.dudel())
        kin = ["maternal_grandfather", "paternal_grandfather"]
        years = dl.kin_forecast(runs, kin, [2029, 2060], 20, measure="shared_years")[0.5]
        return years.xs("female", level="sex").to_numpy()

    assert (change(0)[1::2] < change(0)[::2]).all()
    found = change(0.25)
    assert (found[1::2] > found[::2]).all()
    assert found == pytest.approx([13.08, 13.53, 11.50, 12.16], abs=0.3)
