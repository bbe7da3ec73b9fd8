import pandas as pd
import pytest

import demolib as dl


def test_one_age_gives_dudels_inverse_of_the_number_of_children(germany):
    rates = pd.DataFrame({"female": [0.3, 0], "male": 0}, index=[80, 81])
    found = dl.care_ratios(germany, rates, 2020)
    children = dl.kinship(germany, "children", 2020, 80)["living"].iloc[0]
    people = germany.population.loc[2020]
    assert found["per_child", 2020] == pytest.approx(1 / children)
    adults = people.loc[20:59].to_numpy().sum()
    assert found["per_adult", 2020] == pytest.approx(0.3 * people.loc[80, "female"] / adults)


def test_all_ages_of_a_path_by_hand(germany):
    runs = dl.forecast(germany, 2050, paths=1, seed=1)
    path = runs.path(0)
    in_need = path.population.loc[2050].loc[70:].mul([0.1] * 15 + [0.5] * 16, axis=0)
    children = dl.kinship(path, "children", 2050)["living"].loc["children", :, 2050].unstack("sex")
    expected = in_need.sum().sum() / (in_need * children).sum().sum()
    found = dl.care_ratios(runs, pd.Series({"70-84": 0.1, "85+": 0.5}), [2020, 2050])
    assert found.loc["per_child", 2050].tolist() == pytest.approx([expected] * 3)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({80: 30}, "not percentages"),
        ({80: 0.2, 105: 0.5}, "inside the population"),
        ({80: 0}, "zero at every age"),
        ({0: 1, 3: 0}, "no children"),
    ],
)
def test_bad_rates_are_explained(germany, rates, message):
    with pytest.raises(ValueError, match=message):
        dl.care_ratios(germany, pd.Series(rates), 2020)
