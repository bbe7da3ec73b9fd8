import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl

ABRIDGED = [0, 1, *range(5, 90, 5)]
COLUMNS = ["n", "mx", "ax", "qx", "px", "lx", "dx", "Lx", "Tx", "ex"]


@pytest.fixture
def women():
    return dl.example("heigl_exercise_5")


@pytest.fixture
def mx(women):
    return women["deaths"] / women["exposure"]


def test_heigls_exercise_5(women):
    table = dl.life_table(deaths=women["deaths"], exposure=women["exposure"], ax=women["ax"])
    assert list(table) == COLUMNS
    assert table.loc[0, "ex"] == pytest.approx(77.19, abs=0.005)


def test_the_official_table_of_1986_from_its_probabilities():
    official = dl.example("west_germany_women_1986")
    table = dl.life_table(qx=official["qx"], sex="female")
    assert table.loc[0, "ex"] == pytest.approx(78.68, abs=0.005)
    assert table["lx"].to_numpy() == pytest.approx(official["lx"], abs=1)
    assert table.loc[:90, "ex"].to_numpy() == pytest.approx(official.loc[:90, "ex"], abs=0.01)


def test_a_constant_rate_gives_its_inverse_at_every_age():
    table = dl.life_table(pd.Series(0.04, [20, 23, 30, 31, 50]))
    assert table["ex"].to_numpy() == pytest.approx(25)
    assert table.index.tolist() == [20, 23, 30, 31, 50]


def test_gompertz_law_against_its_integral():
    ages = np.arange(30, 121)
    fine = np.linspace(30, 130, 100_001)
    exact = np.trapezoid(np.exp(-0.0003 * (np.exp(0.1 * fine) - np.exp(3))), fine)
    rates = pd.Series(0.00003 * np.exp(0.1 * (ages + 0.5)), ages)
    assert dl.life_expectancy(rates, age=30) == pytest.approx(exact, abs=0.01)


def test_a_rate_of_0_6_over_five_years_is_a_constant_risk(mx):
    mx[80] = 0.6
    row = dl.life_table(mx).loc[80]
    assert row["qx"] == pytest.approx(1 - np.exp(-3))
    assert row["dx"] / row["Lx"] == pytest.approx(0.6)
    with pytest.raises(ValueError, match="above 1 at age 80"):
        dl.life_table(mx, ax={80: 2.5})


def test_an_age_without_deaths_loses_nobody(mx):
    mx[5] = 0
    table = dl.life_table(mx)
    assert table.loc[10, "lx"] == table.loc[5, "lx"]
    assert table.loc[5, "Lx"] == pytest.approx(5 * table.loc[5, "lx"])


def test_probabilities_lead_back_to_the_rates(mx):
    mx[80] = 0.6
    table = dl.life_table(mx, sex="male")
    again = dl.life_table(qx=table["qx"], sex="male", ax={85: table.loc[85, "ex"]})
    pd.testing.assert_frame_equal(again, table)


def test_probabilities_alone_close_the_open_group_near_the_truth():
    official = dl.example("west_germany_women_1986")
    alive = official.loc[ABRIDGED, "lx"]
    table = dl.life_table(qx=1 - alive.shift(-1, fill_value=0) / alive, sex="female")
    assert table.loc[85, "ex"] == pytest.approx(official.loc[85, "ex"], abs=0.3)


def test_many_years_at_once_and_text_labels(germany, mx):
    rates = germany.mortality["male"]
    pd.testing.assert_frame_equal(dl.life_table(rates).loc[1975], dl.life_table(rates.loc[1975]))
    assert dl.life_expectancy(rates, age=65)[1975] == dl.life_table(rates.loc[1975]).loc[65, "ex"]
    labels = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
    pd.testing.assert_frame_equal(dl.life_table(mx.set_axis(labels)), dl.life_table(mx))


@given(
    rates=st.lists(st.floats(0, 0.9, allow_subnormal=False), min_size=19, max_size=19),
    raised=st.integers(0, 18),
)
def test_identities(rates, raised):
    mx = pd.Series([*rates[:-1], 0.2], ABRIDGED)
    table = dl.life_table(mx, radix=1)
    assert table["qx"].between(0, 1).all()
    assert table["lx"].is_monotonic_decreasing
    assert table["dx"].sum() == pytest.approx(1)
    assert (table["dx"] / table["Lx"]).to_numpy() == pytest.approx(mx, abs=1e-9)
    assert table["dx"] @ (table.index + table["ax"]) == pytest.approx(table.loc[0, "ex"])
    mx.iloc[raised] += 0.05
    assert dl.life_table(mx, radix=1)["qx"].iloc[raised] >= table["qx"].iloc[raised]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda m: {"mx": m * 1000}, "per 1,000"),
        (lambda m: {"qx": m * 1000}, "cannot be above 1"),
        (lambda m: {"qx": m.where(m.index != 60, 1)}, "qx is 1 at age 60"),
        (lambda m: {"mx": m.where(m.index < 85, 0)}, "open group.*for ever"),
        (lambda m: {"mx": m.reset_index(drop=True)}, "row numbers"),
        (lambda m: {"mx": m.loc[:55]}, "cut short"),
        (lambda m: {}, "exactly one"),
        (lambda m: {"mx": m, "qx": m}, "exactly one"),
        (lambda m: {"mx": m, "exposure": m}, "go together"),
        (lambda m: {"deaths": m, "exposure": m.drop(40)}, "only one has 40"),
        (lambda m: {"deaths": m, "exposure": m.where(m.index != 5, 0)}, "zero at age 5"),
        (lambda m: {"deaths": m * 0 + 9, "exposure": m}, "swapped"),
        (lambda m: {"mx": m, "ax": m * 0 + 0.5}, "fractions"),
        (lambda m: {"mx": m, "ax": {0: 2}}, "longer than its age group at age 0"),
        (lambda m: {"mx": m, "ax": {3: 1}}, "age 3, where no"),
        (lambda m: {"mx": m, "sex": "w"}, "'female', 'male'"),
        (lambda m: {"mx": m, "radix": 0}, "radix"),
    ],
)
def test_bad_input_is_explained(mx, arguments, message):
    with pytest.raises(ValueError, match=message):
        dl.life_table(**arguments(mx))


def test_life_expectancy_inside_a_group_is_refused(mx):
    with pytest.raises(ValueError, match="No age group begins at 62"):
        dl.life_expectancy(mx, age=62)


@pytest.mark.reference
@pytest.mark.parametrize("kind", ["abridged", "single"])
def test_closed_ages_agree_with_demotools(reference, kind):
    folder = reference / "r_packages" / "demotools"
    results = pd.read_csv(folder / f"lt_{kind}_output.csv").query("a0rule == 'ak'")
    if kind == "abridged":
        results = results.query("axmethod == 'pas'")
    for name, given_ in pd.read_csv(folder / f"lt_{kind}_input.csv").groupby("dataset"):
        sex = {"f": "female", "m": "male"}[given_["sex"].iloc[0]]
        ours = dl.life_table(given_.set_index("age")["mx"], sex=sex)
        theirs = results[results["dataset"] == name].set_index("Age")
        # The conventions part at the first group with n m > 1, or at the open one.
        same = ours.index[(ours["n"] * ours["mx"] <= 1).cummin()]
        assert same[-1] >= 70
        for column, other in {"ax": "nAx", "qx": "nqx", "lx": "lx", "Lx": "nLx"}.items():
            assert ours.loc[same, column].to_numpy() == pytest.approx(
                theirs.loc[same, other], rel=1e-9
            )


@pytest.mark.reference
def test_agrees_with_the_human_mortality_database(reference):
    theirs = pd.read_csv(reference / "hmd" / "EST.fltper_1x1.txt", sep=r"\s+", skiprows=2)
    ours = dl.life_expectancy(theirs.set_index(["Year", "Age"])["mx"], sex="female")
    assert ours.to_numpy() == pytest.approx(theirs.query("Age == '0'")["ex"], abs=0.02)
