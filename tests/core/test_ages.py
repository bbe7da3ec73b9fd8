import numpy as np
import pandas as pd
import pytest

from demolib.core.ages import read_schedule


def test_labels_are_read_and_sorted():
    schedule = read_schedule(pd.Series({"85 +": 4, "0": 1, "5–84": 3, "1-4": 2}), "deaths")
    assert schedule.ages.tolist() == [0, 1, 5, 85]
    assert schedule.values.tolist() == [[1, 2, 3, 4]]


def test_years_and_levels_may_come_in_any_order():
    data = pd.Series({(1, 2001): 4, (0, 2000): 1, (0, 2001): 3, (1, 2000): 2})
    schedule = read_schedule(data.rename_axis(["age", "year"]), "deaths")
    assert schedule.years.tolist() == [2000, 2001]
    assert schedule.values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({0: 1, 5: 2, "Total": 3}, "'Total'.*total, leave it out"),
        ({"0-4": 1, "10-14": 2}, "overlap or leave a gap"),
        ({"80+": 1, "85+": 2}, "overlap or leave a gap"),
        ({"0": 1, "0-4": 2}, "more than one row for age 0"),
        (pd.Series([1, 2], [5, 5]), "more than one row for 5"),
        ({0: 1, 5: np.nan}, "no number at age 5"),
        ({(2000, 0): 1, (2000, 1): 1, (2001, 0): 1}, "no number at age 1 in 2001"),
        ({0: 1, 5: -2}, "negative at age 5"),
        ({0: "1,5"}, "decimal point"),
        ({0.5: 1}, "not an age"),
        ([1, 2], "Series with the ages"),
        ({}, "empty"),
        (pd.DataFrame({"female": [1], "male": [2]}), "Pick one column"),
        (pd.Series({2000: 1}).rename_axis("year"), "indexed by year"),
    ],
)
def test_bad_tables_are_explained(data, message):
    with pytest.raises(ValueError, match=message):
        read_schedule(data, "deaths")
