import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import demolib as dl
from demolib.explore.stable_population import _draw, momentum


def drawn(*settings):
    left, right = Figure().subplots(1, 2)
    return left, right, _draw(left, right, *settings)


def rates(name, year):
    place = dl.country(name)
    tables = {s: dl.life_table(place.mortality.loc[year, s], sex=s) for s in ("female", "male")}
    return place.fertility.loc[year, "female"], tables, place.population.loc[year]


def test_it_opens_at_replacement_where_the_gap_is_the_momentum():
    caption = momentum().children[2].value
    assert "r is 0.00%" in caption
    assert f"is {dl.momentum(*rates('India', 2020)):.2f} times" in caption


@pytest.mark.parametrize(
    ("name", "start", "level"),
    [("Niger", 1950, 1.5), ("Qatar", 2020, 0.5), ("Monaco", 1950, 0.5), ("South Korea", 2020, 1.5)],
)
def test_total_and_shape_follow_the_leslie_matrix(name, start, level):
    fertility, tables, people = rates(name, start)
    matrix = dl.leslie_matrix(fertility * level / dl.nrr(fertility, tables["female"]), tables)
    people = people.unstack().to_numpy()
    soon, final = (np.linalg.matrix_power(matrix.to_numpy(), k) @ people for k in (20, 2000))
    left, right, _ = drawn(name, start, level, 20)
    assert right.lines[2].get_ydata()[0] == pytest.approx(100 * soon.sum() / people.sum(), rel=0.01)
    apart = 50 * np.abs(soon / soon.sum() - final / final.sum()).sum()
    assert float(re.search(r"([\d.]+)%", left.get_title("left"))[1]) == pytest.approx(
        apart, abs=0.3
    )
    assert drawn(name, start, level, 200)[0].get_xlim() == left.get_xlim()
