import numpy as np
import pytest

import demolib as dl


@pytest.mark.parametrize("sex", ["female", "male"])
def test_every_level_is_met_and_survival_rises_with_it(sex):
    tables = {e0: dl.model_life_table(e0, sex) for e0 in range(30, 91, 5)}
    assert [table.loc[0, "ex"] for table in tables.values()] == pytest.approx(list(tables))
    alive = np.array([table["lx"].iloc[1:] for table in tables.values()])
    assert (np.diff(alive, axis=0) > 0).all()
    assert all(table.loc[15:95, "mx"].is_monotonic_increasing for table in tables.values())


def test_single_ages_tell_the_same_story():
    complete = dl.model_life_table(61.5, "male", single_ages=True)
    abridged = dl.model_life_table(61.5, "male")
    assert complete.loc[0, "ex"] == pytest.approx(61.5)
    assert complete.loc[abridged.index, "lx"].to_numpy() == pytest.approx(abridged["lx"], abs=500)


@pytest.mark.parametrize("e0", [30, 78.68, 90])
def test_a_standard_of_ones_own_keeps_its_tilt(e0):
    standard = dl.life_table(qx=dl.example("west_germany_women_1986")["qx"], sex="female")
    table = dl.model_life_table(e0, standard=standard)
    assert table.loc[0, "ex"] == pytest.approx(e0)
    assert dl.fit_brass(table, standard).beta == pytest.approx(1)


def test_bad_input_is_explained():
    standard = dl.model_life_table(50, "male")
    for arguments, message in [
        ({"e0": 95, "sex": "male"}, "30 to 90"),
        ({"e0": 50}, "'female' or 'male'"),
        ({"e0": 50, "sex": "male", "standard": standard}, "Leave out sex"),
        ({"e0": 150, "standard": standard}, "can give life expectancies from"),
    ]:
        with pytest.raises(ValueError, match=message):
            dl.model_life_table(**arguments)
