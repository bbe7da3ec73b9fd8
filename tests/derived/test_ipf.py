import numpy as np
import pandas as pd
import pytest

import demolib as dl

TABLE = pd.DataFrame([[10, 40], [20, 30]], ["young", "old"], ["alone", "together"])


def test_hanover_rounds_to_every_cell_that_tovote_prints():
    rows, columns = (dl.example(f"hanover_by_{by}")["people"] for by in ("age", "size"))
    fitted = dl.ipf(dl.example("lower_saxony_members"), rows[::-1], columns[::-1])
    assert fitted.round().astype(int).equals(dl.example("hanover_members"))
    assert round(100 * fitted.loc[("female", 65), "1"] / rows["female", 65], 1) == 71.9  # table 2.5


def test_two_by_two_solves_the_equation_for_its_cross_product_ratio():
    # 8 a (a - 10) = 3 (100 - a) (60 - a), since the ratio is 300 / 800.
    corner = np.roots([5, 400, -18_000]).max()
    before = TABLE.copy()
    fitted = dl.ipf(TABLE, {"old": 50, "young": 100}, [60, 90])
    assert fitted.to_numpy().ravel() == pytest.approx(
        [corner, 100 - corner, 60 - corner, corner - 10]
    )
    assert TABLE.equals(before)


def test_zeros_stay_and_a_total_may_be_zero():
    fitted = dl.ipf([[1, 0, 5], [1, 1, 5], [2, 2, 2]], [3, 7, 0], [4, 6, 0])
    assert fitted.to_numpy().ravel() == pytest.approx([3, 0, 0, 1, 6, 0, 0, 0, 0])


@pytest.mark.parametrize(
    ("table", "rows", "columns", "message"),
    [
        (TABLE, [100, 50], [60, 91], "rows add up to 150, but columns to 151"),
        (TABLE, [100, 50, 150], [60, 90], "leave out any grand total"),
        (TABLE, {"young": 100, "aged": 50}, [60, 90], "no total for 'old'"),
        (TABLE, TABLE, [60, 90], "one column of totals"),
        (TABLE, [0, 0], [0, 0], "all zero"),
        (TABLE, [160, -10], [60, 90], "negative"),
        (TABLE.where(TABLE > 10), [100, 50], [60, 90], "empty cell"),
        (TABLE["alone"], [100, 50], [150], "must be a DataFrame"),
        ([[0, 0], [1, 1]], [5, 5], [5, 5], "row 0 is to add up to 5"),
        ([[1, 0], [1, 1]], [8, 2], [5, 5], "cannot reach"),
        ([[1, 0], [0, 1]], [8, 2], [5, 5], "cannot reach"),
    ],
)
def test_what_cannot_be_fitted_is_explained(table, rows, columns, message):
    with pytest.raises(ValueError, match=message):
        dl.ipf(table, rows, columns)
