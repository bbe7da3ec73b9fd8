import numpy as np
import pandas as pd
import pytest
from helpers import table

import demolib as dl

MODEL = dl.example("heigl_table_3")["rate"]


def bell(level, mean):
    def rate(year, age):
        return (
            level(year, age)
            * np.exp(-(((age + 0.5 - mean(year, age)) / 4) ** 2) / 2)
            / 4
            / np.sqrt(2 * np.pi)
        )

    return table(range(1900, 2010), range(10, 55), rate)["female"]


def test_heigls_table_3():
    assert dl.tfr(MODEL).tolist() == pytest.approx([1.5, 1.7, 1.5, 1.5, 1.3, 1.3, 1.1, 1.5, 1.5])
    assert dl.completed_fertility(MODEL, diagonal=True).tolist() == pytest.approx([1.5] * 7)


def test_heigls_exercise_4_along_its_diagonals():
    found = dl.completed_fertility(dl.example("heigl_exercise_4")["rate"])
    assert found.index.tolist() == [1920, 1925, 1930, 1935]
    assert found[1920] == pytest.approx(5 * (15 + 103 + 136 + 84 + 46 + 13 + 1) / 1000)


def test_steady_postponement_lowers_the_tfr_and_both_methods_see_through_it():
    # The period curve moves up by 0.08 years a year, and every cohort has 2 children.
    rates = bell(lambda *_: 2 * 0.92, lambda year, _: 28 + 0.08 * (year - 1900))
    assert dl.tfr(rates).to_numpy() == pytest.approx(1.84, abs=1e-4)
    assert dl.completed_fertility(rates).to_numpy() == pytest.approx(2, abs=1e-3)
    assert dl.tempo_adjusted_tfr(rates).to_numpy() == pytest.approx(2, abs=1e-3)
    assert dl.timing_index(rates).to_numpy() == pytest.approx(0.92, abs=1e-3)


def test_smaller_families_at_the_same_ages_are_no_change_of_timing():
    rates = bell(lambda year, age: 3 * 0.99 ** (year - age - 1900), lambda *_: 30)
    assert dl.timing_index(rates).to_numpy() == pytest.approx(1, abs=1e-4)


def test_birth_orders_are_adjusted_one_by_one():
    first = bell(lambda *_: 0.8, lambda year, _: 27 + 0.1 * (year - 1900))
    second = bell(lambda year, _: 1 - 0.005 * (year - 1900), lambda *_: 33)
    adjusted = dl.tempo_adjusted_tfr(pd.DataFrame({1: first, 2: second}))
    assert adjusted[1950] == pytest.approx(0.8 / 0.9 + 0.75, abs=1e-4)


def test_heigls_table_2_gives_back_its_cohort_fertility():
    at_least = pd.concat([pd.Series({0: 1000}), dl.example("heigl_table_2")["born_1935"]])
    ratios = dl.parity_progression(at_least - at_least.shift(-1, fill_value=0))
    assert ratios.cumprod().sum() == pytest.approx(2.176)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.completed_fertility(MODEL.loc[:1]), "no cohort all the way"),
        (lambda: dl.completed_fertility(1000 * MODEL), "per 1,000"),
        (lambda: dl.timing_index(dl.example("heigl_exercise_4")["rate"]), "no year whose"),
        (lambda: dl.tempo_adjusted_tfr(MODEL.loc[:1]), "three years"),
        (lambda: dl.tempo_adjusted_tfr(MODEL.to_frame("female")), "birth orders"),
        (lambda: dl.parity_progression(dl.example("heigl_table_2")["born_1935"]), "childless"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.reference
@pytest.mark.parametrize("part", ["DEUTW", "DEUTE"])
def test_agrees_with_the_human_fertility_database(reference, part):
    def read(name):
        return pd.read_csv(
            reference / f"hfd/{part}{name}.txt", sep=r"\s+", skiprows=2, na_values="."
        )

    rates = (
        read("asfrRR").query("Age.str.isdigit()").astype({"Age": int}).set_index(["Year", "Age"])
    )
    ours = dl.completed_fertility(rates.query("15 <= Age <= 49")["ASFR"])
    theirs = read("tfrVH").set_index("Cohort")["CCF"].dropna()
    shared = ours.index.intersection(theirs.index)
    assert len(shared) >= 25
    # Theirs come from Lexis triangles; ours share each square equally between two cohorts.
    # That is a poor guess for 1946, a far smaller cohort than the next, which is left out.
    assert (ours - theirs)[shared].drop(1946).abs().max() < 0.02


def test_a_wider_last_group_is_not_counted_as_a_narrow_one():
    def unchanging(rates):
        return pd.concat(dict.fromkeys(range(1950, 2000, 5), pd.Series(rates)), names=["year"])

    # Either way a woman spends 20 years at the rate 0.1, and so has two children.
    split = unchanging({"20-24": 0.1, "25-29": 0.1, "30-34": 0.1, "35-39": 0.1})
    assert dl.completed_fertility(split).to_numpy() == pytest.approx(2)
    with pytest.raises(ValueError, match="The last has 10 years"):
        dl.completed_fertility(unchanging({"20-24": 0.1, "25-29": 0.1, "30-39": 0.1}))
