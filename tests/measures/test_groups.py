import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl

COUNTS = st.lists(st.integers(0, 10**7), min_size=30, max_size=30).map(pd.Series)
STARTS = st.sets(st.integers(1, 29), min_size=2).map(lambda starts: [0, *sorted(starts)])


@given(COUNTS, STARTS)
def test_regrouping_and_graduation_keep_every_total(counts, starts):
    groups = dl.regroup(counts, starts)
    stops = [*starts[1:], 30]
    assert groups.tolist() == [sum(counts[a:b]) for a, b in zip(starts, stops, strict=True)]
    single = dl.to_single_ages(groups)
    assert single.min() >= 0
    assert single.index.tolist() == list(range(starts[-1] + 1))
    assert dl.regroup(single, starts).to_numpy() == pytest.approx(groups)


def test_a_real_population_is_recovered_but_for_its_odd_cohorts():
    people = dl.example("denmark_population")
    again = dl.to_single_ages(dl.regroup(people, range(0, 100, 5)))
    assert again.index.names == ["year", "age"]
    even_split = dl.regroup(people, range(0, 100, 5)).loc[2013].loc[np.arange(95) // 5 * 5] / 5
    truth = people.loc[2013].loc[:94].to_numpy()
    error = np.abs(again.loc[2013].loc[:94].to_numpy() - truth).sum()
    assert error < 0.6 * np.abs(even_split.to_numpy() - truth).sum()


def test_the_oldest_ages_do_not_turn_negative():
    single = dl.to_single_ages(pd.Series({80: 90_000, 85: 20_000, 90: 300, 95: 0, 100: 2}))
    assert single.min() == 0
    assert single.loc[82:94].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: dl.regroup(p, [0, 18]), "18 lies inside the group 15-19"),
        (lambda p: dl.regroup(p, [0, 95]), r"inside the group 90\+"),
        (lambda p: dl.regroup(p, [15, 65]), "drop everyone younger"),
        (lambda p: dl.regroup(p.loc[15:], [0, 65]), "data begin at 15"),
        (lambda p: dl.to_single_ages(p.iloc[:2]), "two closed"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call(dl.example("heigl_exercise_1"))


@pytest.mark.reference
def test_graduation_is_near_spragues(reference):
    """Another method, so they need agree only as well as Sprague and Beers do with the truth."""
    folder = reference / "r_packages" / "demotools"
    theirs = pd.read_csv(folder / "graduation_output.csv", index_col=["dataset", "age"])
    groups = pd.read_csv(folder / "graduation_input.csv", index_col=["dataset", "age"])["pop"]
    ours = dl.to_single_ages(groups["pas_beersp"])
    assert (ours - theirs.loc["pas_beersp", "sprague"]).abs().sum() / ours.sum() < 0.01
