import pandas as pd
import pytest
from dudel_sums import Sums
from helpers import erratic

import demolib as dl

PARENTS = {"both": (1, 1), "mother_only": (1, 0), "father_only": (0, 1), "neither": (0, 0)}


def test_joint_survival_equals_dudels_sums():
    toy = erratic()
    sums, request = Sums(toy), ([2001, 2014], [0, 3, 11])
    for (alive, year, age), chance in dl.joint_survival(toy, "parents", *request).items():
        assert chance == pytest.approx(sums.two_parents(age, year)[PARENTS[alive]], abs=1e-11)
    for (alive, year, age), chance in dl.joint_survival(toy, "grandparents", *request).items():
        assert chance == pytest.approx(sums.four_grandparents(age, year)[alive], abs=1e-11)


@pytest.mark.parametrize("source", ["germany", "own male rates"])
def test_the_outcomes_add_up_to_the_single_chances(germany, source):
    demography = germany if source == "germany" else erratic(own_male_rates=True)
    single = dl.kinship(demography, years=2010)["living"].xs("male", level="sex")
    parents = dl.joint_survival(demography, "parents", 2010).unstack("alive")
    assert parents.sum(axis=1).to_numpy() == pytest.approx(1)
    for kin in ("mother", "father"):
        alone = parents["both"] + parents[f"{kin}_only"]
        assert alone.to_numpy() == pytest.approx(single[kin], abs=1e-9)
    number = dl.joint_survival(demography, "grandparents", 2010).unstack("alive")
    assert (number @ number.columns).to_numpy() == pytest.approx(single["grandparents"], abs=1e-9)


def test_a_forecast_gives_the_quantiles_over_its_paths(germany):
    runs = dl.forecast(germany, 2060, paths=3, seed=1)
    each = [dl.joint_survival(runs.path(i), "grandparents", 2060, [5, 25]) for i in range(3)]
    expected = pd.concat(each, axis=1).quantile([0.05, 0.5, 0.95], axis=1).T
    pd.testing.assert_frame_equal(dl.joint_survival(runs, "grandparents", 2060, [5, 25]), expected)


def test_bad_input_is_explained(germany):
    with pytest.raises(ValueError, match="'parents' or 'grandparents'"):
        dl.joint_survival(germany, "children")
    with pytest.raises(ValueError, match="need a Forecast"):
        dl.joint_survival(germany, "parents", quantiles=[0.5])
