import numpy as np
import pandas as pd
import pytest

import demolib as dl


@pytest.fixture
def given(germany):
    return {
        "population": dl.regroup(germany.population.loc[2020], range(0, 101, 5)),
        "fertility": germany.fertility.loc[2020, "female"],
        "life_table": {s: dl.life_table(m, sex=s) for s, m in germany.mortality.loc[2020].items()},
        "start": 2020,
        "until": 2050,
    }


def test_it_repeats_the_matrix_product(given):
    migrants = (given["population"] / 100).assign(male=lambda table: -table["male"] / 10)
    A = dl.leslie_matrix(given["fertility"], given["life_table"], 110, width=5)
    found = dl.leslie_projection(**given, sex_ratio_at_birth=110, migration=migrants)
    people = given["population"].unstack()
    for year in range(2020, 2051, 5):
        np.testing.assert_allclose(found.loc[year].unstack(), people, rtol=1e-12)
        people = A @ people + migrants.unstack()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"until": 2052}, "until=2050 or until=2055"),
        ({"population": pd.DataFrame({"female": 1, "male": 1}, [0, 1, 5])}, "equally wide"),
        ({"life_table": pd.DataFrame()}, "for each sex"),
        ({"migration": pd.DataFrame({"female": 1, "male": 1}, [22])}, "age 22"),
        ({"migration": pd.DataFrame({"female": 0, "male": -1e9}, [20])}, "male group at age 20"),
    ],
)
def test_refusals(given, change, message):
    with pytest.raises(ValueError, match=message):
        dl.leslie_projection(**given | change)
