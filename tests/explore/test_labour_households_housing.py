import re

import pytest

import demolib as dl


def changes(**values):
    row, _, caption = dl.explore.households().children
    for control in row.children:
        control.value = values.get(control.description.split()[0], control.value)
    return [float(number) for number in re.findall(r"([+-][\d.]+)%", caption.value)]


def by_hand(place, years_of_trend):
    members = dl.example("lower_saxony_members_by_year")
    shares = members.div(members.sum(axis=1), axis=0)
    yearly, rates = (shares.loc[1999] - shares.loc[1991]) / 8, shares.loc[1999]
    working = dl.example("illustrative_participation_rates")
    totals = []
    for year, h in ((2020, rates), (2060, rates + years_of_trend * yearly)):
        people = place.population.loc[year]
        workers = (dl.regroup(people.loc[15:], working.index) * working).sum().sum()
        homes = (dl.regroup(people.sum(axis=1), h.index) @ h / [1, 2, 3, 4, 5]).sum()
        totals.append([people.sum().sum(), workers, homes])
    return [100 * (later / first - 1) for first, later in zip(*totals, strict=True)]


def test_the_start_is_the_uns_projection(germany):
    assert changes() == pytest.approx(by_hand(germany, 0), abs=0.051)


def test_every_control_counts():
    japan = dl.country("Japan")
    closed = dl.project(japan, 2060, fertility=0.7 * japan.fertility["female"], migration=0)
    found = changes(Country="Japan", Migration=False, Fertility=70, Years=5)
    assert found == pytest.approx(by_hand(closed, 5), abs=0.051)


@pytest.mark.parametrize("name", ["Niger", "Qatar"])
def test_half_the_births_leave_enough_people_to_emigrate(name):
    assert len(changes(Country=name, Fertility=50, Years=40)) == 3
