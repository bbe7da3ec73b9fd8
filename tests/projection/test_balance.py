import numpy as np
import pytest
from helpers import table

import demolib as dl


def test_births_and_deaths_by_hand():
    """m = 2/19 gives p = 0.9 at every age but 0, where nobody dies."""

    def rate(_, age):
        return 2 / 19 if age else 0

    place = dl.Demography(
        table([2000], range(3), rate, rate),
        table([2000], [1], 0.8, 0.8),
        table([2000], range(3), 100, 100),
        table([2000], [2], 40, -10),
    )
    births = 100 * (0.95 * 0.4 + 0.05 * 0.1) + (100 + 40 / 2) * (0.9 * 0.4 + 0.1 * 0.3)
    deaths = 2 * (5 + 10 + 10) + 40 * 0.1 / 2
    assert place.balance.loc[2000].to_dict() == pytest.approx(
        {"population": 600, "births": births, "deaths": deaths, "net_migration": 30}
    )


@pytest.mark.parametrize("name", ["Niger", "Qatar", "Germany"])
def test_the_balancing_equation_holds_in_past_and_projection(name):
    arriving, leaving = (dl.example(f"illustrative_{who}") for who in ("immigrants", "emigrants"))
    moves = dl.migration_path(
        {2021: -2000, 2050: 9000}, 2021, 2120, arriving=arriving, leaving=leaving, base=5000
    )
    people, births, deaths, net = dl.project(
        dl.country(name), 2120, migration=moves
    ).balance.T.to_numpy()
    assert (people + births - deaths + net)[:-1] == pytest.approx(people[1:], rel=1e-13)


def test_deaths_are_not_a_residual(germany):
    closed = dl.Demography(germany.mortality, germany.fertility, germany.population).balance
    gap = closed["population"].diff().shift(-1) - closed["births"] + closed["deaths"]
    assert gap.loc[1990] == pytest.approx(germany.migration.loc[1990].sum().sum(), rel=0.01)


def test_the_order_of_rows_does_not_matter_and_faults_are_still_found(germany):
    rates = germany.mortality.loc[2021:2025]
    one, other = (dl.project(germany, 2025, mortality=m) for m in (rates, rates.iloc[::-1]))
    assert one.population.equals(other.population)
    for value, message in ((np.nan, "no number at age 3 in 2022"), (-1.0, "negative at age 3")):
        broken = rates.copy()
        broken.loc[(2022, 3), "male"] = value
        with pytest.raises(ValueError, match=message):
            dl.project(germany, 2025, mortality=broken)
