"""Who the migrants of a forecast are."""

import numpy as np
import pytest

import demolib as dl
from demolib.stochastic.migrants import mobility, spread

PEOPLE = np.full((2, 101), 1000.0)
MEN_OF_30 = np.zeros((2, 101))
MEN_OF_30[1, 30] = 1


def test_the_standard_schedule_peaks_where_its_formula_says():
    """The workers' curve peaks at 20 + ln(0.4 / 0.1) / 0.4 = 23.5."""
    rates = mobility(np.arange(101))
    assert rates.argmax() == 23
    assert rates[[0, 100]] == pytest.approx([0.023, 0.003], rel=0.01)


@pytest.mark.parametrize(("level", "own"), [(60, 60), (100, 100), (500, 100), (-500 / 202_000, 0)])
def test_only_the_usual_flow_has_the_countrys_own_profile(level, own):
    moves = spread(np.array(level), MEN_OF_30, 100, PEOPLE, PEOPLE)
    assert moves.sum() == pytest.approx(level if level > 0 else -500)
    np.testing.assert_allclose(moves[1] - moves[0], own * MEN_OF_30[1], atol=1e-9)


@pytest.mark.parametrize(("level", "factor"), [(-0.001, 0.5), (200, 1)])
def test_a_population_half_the_size_loses_half_as_many_and_gains_as_many(level, factor):
    full, half = (spread(np.array(level), MEN_OF_30, -50, PEOPLE, p) for p in (PEOPLE, PEOPLE / 2))
    np.testing.assert_allclose(half, factor * full)


def assert_both_sexes_stay(name, method):
    """At ages 20 to 49, neither sex outnumbers the other twice as much as it did in 2020."""

    def log_sex_ratio(people):
        ages = people.index.get_level_values("age")
        parents = people[(ages >= 20) & (ages < 50)].groupby("year").sum()
        return np.log(parents["male"] / parents["female"])

    runs = dl.forecast(dl.country(name), 2070, paths=30, seed=1, method=method)
    lopsided = runs.trajectories(log_sex_ratio).abs()
    assert lopsided.loc[2021:].max(axis=None) < lopsided.loc[2020, 0] + np.log(2)


METHODS = pytest.mark.parametrize("method", [None, dl.Resampling(), dl.LippsBetz()], ids=type)


@METHODS
@pytest.mark.parametrize("name", ["Qatar", "Hong Kong", "Armenia", "Estonia"])
def test_lopsided_migrants_of_the_past_drive_out_neither_sex(name, method):
    assert_both_sexes_stay(name, method)


@pytest.mark.every_country
@METHODS
@pytest.mark.parametrize("name", dl.countries().index)
def test_both_sexes_stay_in_every_country(name, method):
    assert_both_sexes_stay(name, method)
