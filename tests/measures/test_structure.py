import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl

MEASURES = [
    dl.sex_ratio,
    dl.masculinity,
    dl.youth_ratio,
    dl.old_age_ratio,
    dl.dependency_ratio,
    dl.billeter_index,
    dl.mean_age,
    dl.median_age,
    dl.child_woman_ratio,
    dl.whipple,
    dl.myers,
    dl.age_sex_index,
    lambda people: dl.age_share(people, 60),
]
DENMARK = dl.example("denmark_population")


def test_heigls_sex_ratio_and_median():
    assert dl.sex_ratio(dl.example("heigl_exercise_1")) == pytest.approx(94.31, abs=0.005)
    people = dl.example("heigl_median_example")["thousands"]
    assert dl.median_age(people) == pytest.approx(36.64, abs=0.005)


def test_the_lecture_notes_sex_ratios():
    june = dl.example("germany_june_2013")
    for row, women_per_1000_men in (("population", 1043), ("births", 944)):
        table = june.loc[[row]].set_axis([0])
        assert round(100_000 / dl.sex_ratio(table)) == women_per_1000_men


def test_germanys_ratios_are_near_the_official_ones(germany):
    official = dl.example("germany_dependency").loc[2010]  # for 31 December, before the census
    people = germany.population.loc[2011]
    assert dl.youth_ratio(people) == pytest.approx(official["youth_ratio"], abs=1)
    assert dl.old_age_ratio(people) == pytest.approx(official["old_age_ratio"], abs=1)


def test_other_limits_and_labels_by_hand():
    people = pd.Series({"0-14": 30, "15-19": 10, "20-59": 40, "60-64": 10, "65+": 15})
    assert dl.dependency_ratio(people, limits=(15, 65)) == pytest.approx(75)
    assert dl.youth_ratio(people, limits=(20, 60)) == pytest.approx(100)
    assert dl.mean_age(people, open_mean=75) == pytest.approx((225 + 175 + 1600 + 625 + 1125) / 105)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_series_of_years_gives_each_years_value(measure):
    by_year = measure(DENMARK)
    assert by_year.index.tolist() == list(range(1971, 2014))
    assert by_year[1990] == pytest.approx(measure(DENMARK.loc[1990]), rel=1e-12)


@given(factor=st.floats(1e-6, 1e6), year=st.integers(1971, 2013))
def test_scaling_a_population_changes_no_measure(factor, year):
    for measure in MEASURES:
        assert measure(DENMARK.loc[year] * factor) == pytest.approx(measure(DENMARK.loc[year]))


@pytest.mark.parametrize("measure", [dl.sex_ratio, dl.dependency_ratio, dl.billeter_index])
def test_grouping_changes_no_measure_whose_limits_it_keeps(measure):
    grouped = dl.regroup(DENMARK, [0, 15, 20, 50, 65])
    assert measure(grouped).to_numpy() == pytest.approx(measure(DENMARK))


@pytest.mark.parametrize("measure", MEASURES)
def test_a_total_row_and_an_empty_population_are_refused(measure):
    people = DENMARK.loc[2000]
    with pytest.raises(ValueError, match="total"):
        measure(pd.concat([people, people.sum().to_frame("Total").T]))
    with pytest.raises(ValueError, match="divide by zero"):
        measure(people * 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.median_age(pd.Series({0: 1, 20: 9})), "open group"),
        (lambda: dl.billeter_index(pd.Series({0: 1, 15: 1, 45: 1, 65: 1})), "50 lies inside"),
        (lambda: dl.sex_ratio(DENMARK["male"]), "'female' and 'male'"),
        (lambda: dl.youth_ratio(DENMARK, limits=(65, 20)), "must rise"),
        (lambda: dl.mean_age(DENMARK, open_mean=3), "at least 99"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
