import re

import pytest

import demolib as dl


def show(country, years):
    row, picture, caption = dl.explore.balancing_equation().children
    controls = {control.description: control for control in row.children}
    before = picture.value
    controls["Country"].value, controls["From and to"].value = country, years
    assert picture.value != before
    return caption.value


def rates(caption):
    found = re.search(r"([\d.]+) births, ([\d.]+) deaths, and net migration of (\S+)\. ", caption)
    return [float(number) for number in found.groups()]


def test_denmark_agrees_with_the_counts_of_its_statistical_office():
    caption = show("Denmark", (1980, 2010))
    deaths = dl.example("denmark_deaths").loc[1980:2009].to_numpy().sum()
    lived = dl.example("denmark_exposure").loc[1980:2009].to_numpy().sum()
    people = dl.example("denmark_population").sum(axis=1).groupby("year").sum()
    birth_rate, death_rate, migration_rate = rates(caption)
    assert death_rate == pytest.approx(1000 * deaths / lived, abs=0.2)
    growth = 1000 * (people[2010] - people[1980]) / lived
    assert birth_rate - death_rate + migration_rate == pytest.approx(growth, abs=0.15)
    assert f"from {people[1980] / 1e6:.2f} to 5.5" in caption


@pytest.mark.parametrize("name", ["Niger", "Qatar", "Monaco", "South Korea"])
def test_the_residual_is_the_migration_of_the_projection(name):
    place = dl.country(name)
    migrants = place.migration.loc[1970:2019].to_numpy().sum()
    lived = place.population.loc[1970:2020].sum(axis=1).groupby("year").sum().rolling(2).mean()
    expected = 1000 * migrants / lived.sum()
    assert rates(show(name, (1970, 2020)))[2] == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("year", [1950, 2020])
def test_a_single_date_has_a_stock_and_no_flows(year):
    people = dl.country("Monaco").population.loc[year].to_numpy().sum()
    caption = show("Monaco", (year, year))
    assert f"had {people / 1000:.2f} thousand" in caption
    assert "a flow needs a period" in caption
