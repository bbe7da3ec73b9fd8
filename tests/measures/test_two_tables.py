import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl

STANDARD = dl.life_table(dl.example("usa_mortality").loc[1950, "male"], sex="male")
RATES = st.lists(st.floats(0.02, 0.3), min_size=5, max_size=5).map(
    lambda m: pd.Series(m, [0, 1, 5, 10, 20])
)


def logit(table):
    alive = table["lx"].iloc[1:] / table["lx"].iloc[0]
    return np.log((1 - alive) / alive).to_numpy() / 2


def test_brass_is_a_line_in_the_logits_and_can_be_fitted_from_a_coarse_table():
    pd.testing.assert_frame_equal(dl.brass(STANDARD, 0), STANDARD, rtol=1e-9)
    model = dl.brass(STANDARD, 0.4, 0.8)
    assert logit(model) == pytest.approx(0.4 + 0.8 * logit(STANDARD))
    alive = model.loc[[0, 5, 30, 60], "lx"]
    coarse = dl.life_table(qx=1 - alive.shift(-1, fill_value=0) / alive)
    assert dl.fit_brass(coarse, STANDARD) == pytest.approx((0.4, 0.8))


def test_the_open_group_of_a_short_standard_follows_the_long_one():
    women = dl.example("west_germany_women_1986")
    long = dl.life_table(qx=women["qx"])
    short = dl.life_table(qx=women.loc[:90, "qx"], ax={90: women.loc[90, "ex"]})
    expected = dl.brass(long, 0.3, 1.2).loc[90, "ex"]
    assert dl.brass(short, 0.3, 1.2).loc[90, "ex"] == pytest.approx(expected, rel=0.05)


@given(RATES, RATES)
def test_arriagas_parts_add_up(rates_a, rates_b):
    a, b = dl.life_table(rates_a), dl.life_table(rates_b, radix=1)
    assert dl.arriaga(a, b).sum() == pytest.approx(b.loc[0, "ex"] - a.loc[0, "ex"], abs=1e-9)


def test_arriaga_credits_the_one_age_that_changed():
    rates = STANDARD["mx"].copy()
    rates[40] = 0
    parts = dl.arriaga(STANDARD, dl.life_table(rates, sex="male"))
    assert parts[40] > 0.1
    assert parts.drop(40).to_numpy() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.brass(STANDARD["lx"], 0), "one life table"),
        (lambda: dl.brass(STANDARD, 0, -1), "beta from"),
        (lambda: dl.fit_brass(STANDARD.loc[20:], STANDARD), "same age"),
        (lambda: dl.arriaga(STANDARD, dl.model_life_table(60, "male")), "same age groups"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
