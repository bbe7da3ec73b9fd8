import numpy as np
import pandas as pd
import pytest
from helpers import table

import demolib as dl


def test_one_year_by_hand():
    """Equations 8.6 and 8.7 for three ages. m = 2/19 gives p = 0.9, and m = 2/9 gives p = 0.8."""
    rates = {0: 0, 1: 2 / 19, 2: 2 / 9}
    start = dl.Demography(
        table([2000], range(3), lambda _, age: rates[age], lambda _, age: rates[age]),
        table([2000], [1], 0.8, 0.8),
        table([2000], range(3), lambda _, age: [100, 200, 50][age], 100),
        table([2000], range(3), lambda _, age: [0, 40, -10][age], lambda _, age: [6, 0, 0][age]),
        sex_ratio_at_birth=100,
    )
    people = dl.project(start, 2001).population.loc[2001]
    survival = [0.95, 0.85, 0.8]
    per_woman = [0.95 * 0.4 + 0.05 * 0.1, 0.85 * 0.4 + 0.15 * 0.3]
    births = (100 + 40 / 2) * per_woman[0] + 200 * per_woman[1]
    women = [births / 2, 100 * 0.95 + 40 * 0.975, 200 * 0.85 + 50 * 0.8 - 10]
    men = [births / 2 + 6 * 0.975, 100 * survival[0], 100 * survival[1] + 100 * survival[2]]
    assert people["female"].tolist() == pytest.approx(women)
    assert people["male"].tolist() == pytest.approx(men)


def test_after_the_data_the_last_rates_stay(germany):
    future = dl.project(germany.until(2020), 2040)
    assert future.mortality.loc[2040].equals(germany.mortality.loc[2020])
    assert future.population.loc[:2020].equals(germany.population.loc[:2020])
    assert future.population.loc[2021].to_numpy() == pytest.approx(germany.population.loc[2021])
    assert future.last_observed == 2020


def test_without_deaths_and_births_only_migrants_change_the_total(germany):
    nothing = 0 * germany.mortality.loc[2020]
    arrivals = pd.DataFrame({"female": [1000], "male": [-300]}, index=[25])
    future = dl.project(germany, 2031, mortality=nothing, fertility=nothing, migration=arrivals)
    change = future.population.loc[2031].sum() - future.population.loc[2021].sum()
    assert change.tolist() == pytest.approx([10_000, -3000])


def test_assumptions_by_year_begin_at_start(germany):
    halved = germany.fertility["female"] / 2
    other = dl.project(germany, 2010, start=2000, fertility=halved, migration=0)
    assert other.last_observed == 1999
    assert dl.tfr(other.fertility["female"]).loc[1999:2000].tolist() == pytest.approx(
        dl.tfr(germany.fertility["female"]).loc[1999:2000] * np.array([1, 0.5])
    )
    assert not other.migration.loc[2000:].to_numpy().any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"until": 2020}, "without start= the projection begins in 2021"),
        ({"until": 2000, "start": 2010}, "until must be a whole number, 2010 or more"),
        ({"until": 2200, "start": 2150}, "later than 2101"),
        ({"until": 20700}, "1000 years"),
        ({"until": 2030, "migration": 200_000}, "DataFrame"),
        ({"until": 2030, "migration": table([2021], [30], 1, 1)}, "no data for 2022"),
        ({"until": 2030, "migration": table([0], [30], -1e7, 0).loc[0]}, "more than there are"),
    ],
)
def test_bad_input_is_explained(germany, options, message):
    with pytest.raises(ValueError, match=message):
        dl.project(germany, **options)
