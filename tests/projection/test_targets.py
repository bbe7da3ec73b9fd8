import pandas as pd
import pytest

import demolib as dl

AGES = pd.DataFrame({"female": [1], "male": [3]}, index=[25])


@pytest.mark.parametrize("change", [1_000_000, -1_000_000])
def test_without_births_and_deaths_migrants_make_up_the_difference(germany, change):
    nothing = 0 * germany.mortality.loc[2020]
    goal = germany.population.loc[2021].sum().sum() + change
    found = dl.target_projection(
        germany,
        2031,
        vary="migration",
        total=goal,
        mortality=nothing,
        fertility=nothing,
        migration=AGES,
    )
    assert found.value == pytest.approx(change / 10)
    assert found.projection.migration.loc[2025, 25].tolist() == pytest.approx(
        [change / 40, 3 * change / 40]
    )


@pytest.mark.parametrize("goal", ["total", "old_age_ratio"])
def test_the_tfr_behind_a_projection_is_found_again(germany, goal):
    rates = germany.fertility.loc[2020, "female"]
    known = dl.project(germany, 2060, fertility=rates * 2.5 / rates.sum(), migration=0)
    people = known.population.loc[2060]
    value = people.sum().sum() if goal == "total" else dl.old_age_ratio(people)
    found = dl.target_projection(
        germany, 2060, vary="fertility", fertility=rates, migration=0, **{goal: value}
    )
    assert found.value == pytest.approx(2.5)
    assert found.projection.population.loc[2060].to_numpy() == pytest.approx(people.to_numpy())


def test_migration_reaches_an_old_age_ratio(germany):
    profile = dl.example("illustrative_immigrants")
    found = dl.target_projection(
        germany, 2040, vary="migration", old_age_ratio=40, migration=profile
    )
    again = dl.project(germany, 2040, migration=profile * found.value / 100)
    assert dl.old_age_ratio(again.population.loc[2040]) == pytest.approx(40)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"total": 80}, "cannot be reached.*a TFR from 0.00 to 15"),
        ({"total": 8e9}, "cannot be reached"),
        ({"old_age_ratio": 30}, "too short"),
        ({"vary": "migration", "total": 1e6, "migration": AGES}, "net migration from -"),
        ({"vary": "migration", "total": 8e7}, "migrants' ages"),
        ({"vary": "migration", "total": 8e7, "migration": -AGES}, "negative"),
        ({"vary": "mortality", "total": 8e7}, "vary must be"),
        ({}, "exactly one goal"),
        ({"total": 8e7, "old_age_ratio": 40}, "exactly one goal"),
        ({"total": 8e7, "fertility": 0 * AGES}, "no age pattern"),
    ],
)
def test_what_cannot_be_done_is_explained(germany, options, message):
    with pytest.raises(ValueError, match=message):
        dl.target_projection(germany, 2030, **{"vary": "fertility", "migration": 0} | options)
