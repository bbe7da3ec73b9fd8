import pandas as pd
import pytest
from matplotlib.figure import Figure

import demolib as dl


def draw(counts, **options):
    ax = dl.plot.family(counts, ax=Figure().subplots(), **options)
    return ax, {text.get_text(): tuple(map(round, text.get_position())) for text in ax.texts}


def test_each_number_stands_in_the_box_of_its_generation():
    counts = pd.Series({"great_grandmothers": 0.126, "female_cousins": 3, "nieces": 1.5})
    _, places = draw(counts, ego="Anna")
    assert places == {
        "great-grandmothers": (0, 3),
        "0.13": (0, 3),
        "female cousins": (1, 0),
        "3.00": (1, 0),
        "nieces": (-1, -1),
        "1.50": (-1, -1),
        "Anna": (0, 0),
    }


def test_cousins_are_joined_to_ego_through_the_grandparents():
    ax, _ = draw(pd.Series({"cousins": 0}))
    ends = {(*line[0], *line[-1]) for line in ax.collections[0].get_segments()}
    assert ends == {(0, 1, 0, 0), (0, 2, 0, 1), (0, 2, 1, 1), (1, 1, 1, 0)}


def test_a_slice_of_a_kinship_table_can_be_drawn(germany):
    living = dl.kinship(germany, ["parents", "children"], 2020, 0)["living"]
    assert draw(living.loc[:, "female", 2020, 0], decimals=0)[1]["2"] == (0, 1)
    assert draw(living.xs("male", level="sex"), decimals=0)[1]["0"] == (0, -1)
    with pytest.raises(ValueError, match="Pick one column, sex"):
        draw(living)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ({"mother": 1, "parents": 2}, "same box"),
        ({"up3_down3": 1}, "no box"),
        ({"cousin": 1}, "Did you mean"),
        ({"cousins": -1}, "0 or more"),
        ({"cousins": float("nan")}, "0 or more"),
        ([1, 2], "must be a Series"),
    ],
)
def test_bad_counts_are_named(counts, message):
    with pytest.raises(ValueError, match=message):
        draw(counts)
