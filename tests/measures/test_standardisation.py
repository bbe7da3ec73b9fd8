import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demolib as dl

B, R, RATES_B, RATES_R = (column for _, column in dl.example("heigl_table_1").items())
COLUMN = st.lists(st.floats(0.001, 1000), min_size=4, max_size=4).map(pd.Series)


def test_heigls_table_1():
    deaths = B @ RATES_B
    found = [
        dl.crude_rate(RATES_B, B),
        dl.crude_rate(RATES_R, R),
        dl.standardise_direct(RATES_B, R),
        dl.standardise_indirect(deaths, B, RATES_R, R),
    ]
    assert [round(1000 * rate, 2) for rate in found] == [5.73, 6.40, 9.67, 10.32]
    assert dl.standardise_direct(1000 * RATES_B, R) == pytest.approx(9.67, abs=0.005)


@given(COLUMN, COLUMN, COLUMN, COLUMN, st.floats(0.01, 1e6))
def test_kitagawas_parts_add_up_at_any_size(rates_a, a, rates_b, b, factor):
    parts = dl.kitagawa(rates_a, a * factor, rates_b, b)
    difference = rates_b @ b / b.sum() - rates_a @ a / a.sum()
    assert parts.to_numpy().sum() == pytest.approx(difference, abs=1e-9)
    assert not dl.kitagawa(rates_a, a, rates_a, b)["rates"].any()
    assert dl.crude_rate(rates_a, a * factor) == pytest.approx(dl.crude_rate(rates_a, a))


def test_many_years_against_one_standard():
    deaths, exposure = (dl.example(f"denmark_{name}")["male"] for name in ("deaths", "exposure"))
    rates, totals = deaths / exposure, deaths.groupby("year").sum()
    crude = dl.crude_rate(rates, exposure)
    assert crude.to_numpy() == pytest.approx(totals / exposure.groupby("year").sum())
    assert dl.standardise_direct(rates, exposure[1990])[1990] == pytest.approx(crude[1990])
    ratio = dl.smr(totals[::-1], exposure, rates[1990])
    assert ratio[1990] == pytest.approx(1)
    assert ratio[2012] == pytest.approx(totals[2012] / (exposure[2012] @ rates[1990]))
    parts = dl.kitagawa(rates[1990], exposure[1990], rates, exposure).sum(axis=1)
    assert parts.groupby("year").sum().to_numpy() == pytest.approx(crude - crude[1990])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dl.standardise_direct(RATES_B, dl.regroup(R, range(0, 85, 5))), "begins at 1"),
        (lambda: dl.smr(B * RATES_B, B, RATES_R), r"deaths.sum\(\)"),
        (lambda: dl.smr(6, B, 1000 * RATES_R), "per 1,000"),
        (lambda: dl.smr(-6, B, RATES_R), "not negative"),
        (lambda: dl.crude_rate(pd.concat({1: RATES_B}), pd.concat({2: B})), "same years"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
