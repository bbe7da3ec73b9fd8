import runpy
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import demolib as dl
from demolib.data.countries import FOLDER

NAMES = list(dl.countries().index)
DECADES = list(range(1950, 2101, 10))


@cache
def source():
    with np.load(FOLDER / "countries.npz") as file:
        return dict(file)


def source_of(name, part):
    return source()[part][source()["codes"] == dl.countries().loc[name, "iso3"]][0].astype(float)


@pytest.fixture(scope="module", params=NAMES)
def country(request):
    return dl.country(request.param)


def test_the_bundle_is_complete_and_small():
    assert len(NAMES) == 187
    assert sum(path.stat().st_size for path in FOLDER.rglob("*.*z")) < 5e6
    assert dl.countries().loc["Namibia", "iso2"] == "NA"


@pytest.mark.parametrize(
    ("asked", "name"),
    [
        (" germany ", "Germany"),
        ("DEU", "Germany"),
        ("na", "Namibia"),
        ("USA", "United States"),
        ("UK", "United Kingdom"),
        ("Turkey", "Türkiye"),
        ("cote d’ivoire", "Côte d'Ivoire"),
        ("Congo", "Congo"),
    ],
)
def test_names_and_codes(asked, name):
    assert dl.country(asked).name == name


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ("Germny", "Did you mean 'Germany'"),
        ("Korea", "'North Korea' or 'South Korea'"),
        ("", "dl.countries"),
        (276, "text in quotes"),
    ],
)
def test_a_near_miss_gets_suggestions(asked, message):
    with pytest.raises(ValueError, match=message):
        dl.country(asked)


def test_the_totals_of_the_source_are_kept(country):
    people = country.population.to_numpy().reshape(151, 101, 2).transpose(0, 2, 1)
    assert people.min() > 0
    counted = source()["population_years"][:-1] - 1950
    mid_year = (people[counted] + people[counted + 1]) / 2
    groups = np.add.reduceat(mid_year, range(0, 101, 5), axis=-1)
    np.testing.assert_allclose(
        groups, source_of(country.name, "population")[:-1], rtol=1e-9, atol=0.11
    )

    births = country.fertility["female"].to_numpy().reshape(151, 101)
    groups = births[:, 10:55].reshape(151, 9, 5).mean(axis=-1)
    np.testing.assert_allclose(groups, source_of(country.name, "fertility_per_100000") / 1e5)

    table = dl.life_table(country.mortality.loc[DECADES, "male"], sex="male")[["dx", "Lx"]]
    groups = np.add.reduceat(
        table.to_numpy().reshape(16, 101, 2), source()["mortality_ages"], axis=1
    )
    rates = groups[..., 0] / groups[..., 1]
    np.testing.assert_allclose(rates, source_of(country.name, "mortality")[:, 1], rtol=1e-3)


def test_its_own_rates_give_back_its_populations(country):
    again = dl.project(country, 2100, start=1950)
    np.testing.assert_allclose(again.population, country.population, rtol=1e-7)


def test_its_forecast_is_finite_and_plausible(country):
    runs = dl.forecast(country, until=2070, paths=20, seed=1)
    # For every single path: wide, since one in twenty may be an outlier.
    for measure, (low, high) in {
        "tfr": (0.55, 9.05),
        "mean_age_at_birth": (20, 39),
        "e0_female": (25, 100),
        "e0_male": (20, 100),
    }.items():
        assert runs.trajectories(measure).loc[2021:].stack().between(low, high).all(), measure
    # The median should be of the same order as the UN's own projection.
    un = country.population.loc[2070].to_numpy().sum()
    assert 1 / 3 < runs.quantiles("population").loc[2070, 0.5] / un < 3
    un = dl.tfr(country.fertility.loc[2070, "female"])
    assert 0.5 < runs.quantiles("tfr").loc[2070, 0.5] / un < 2
    assert runs.path(0).population.to_numpy().min() > 0

    kin = dl.kin_forecast(runs, years=2070)
    assert np.isfinite(kin.to_numpy()).all() and kin.to_numpy().min() >= 0
    assert (
        kin.loc["parents"].to_numpy().max() <= 2 and kin.loc["grandparents"].to_numpy().max() <= 4
    )
    assert kin.loc["children", :, 2070, 60][0.5].between(0.5, 6).all()
    assert kin.loc[("mother", "female", 2070, 20), 0.5] > 0.6


def test_the_years_between_follow_the_uns_totals():
    for name in ("Rwanda", "Syria", "Germany"):
        people = dl.country(name).balance["population"].loc[:2021].to_numpy()
        np.testing.assert_allclose(
            (people[:-1] + people[1:]) / 2, source_of(name, "totals"), rtol=0.06
        )
    rwanda = dl.country("Rwanda").balance["population"]
    assert rwanda[1995] < 0.85 * rwanda[1993]


def test_no_decade_year_depends_on_a_later_one(monkeypatch):
    from demolib.data import countries

    data, row = dict(countries.bundle()), list(source()["codes"]).index("DEU")
    for part, years in (
        ("population", data["population_years"]),
        ("totals", np.arange(1950, 2021)),
    ):
        data[part] = data[part] * np.where(years > 2000, 1.1, 1).reshape(
            -1, *[1] * (data[part].ndim - 2)
        )
    before = dl.country("Germany")
    monkeypatch.setattr(countries, "bundle", lambda: data)
    after = countries._build_country.__wrapped__(row)
    pd.testing.assert_frame_equal(after.population.loc[:2001], before.population.loc[:2001])
    assert not after.population.loc[2002].equals(before.population.loc[2002])


@pytest.mark.reference
def test_fathers_agree_with_surveys_and_registers(reference):
    script = runpy.run_path(str(ROOT / "scripts/check_data.py"))
    assert script["fathers_mean_age"](reference).abs().mean() < 1.8
    assert script["mens_cohort_fertility"](reference).mean() < 0.06


@pytest.mark.thorough
@pytest.mark.reference
def test_mens_fertility_is_as_good_in_countries_left_out_of_the_choice(reference):
    script = runpy.run_path(str(ROOT / "scripts/check_data.py"))
    assert script["each_left_out"](reference).mean() < 0.06


def test_the_residual_follows_the_uns_net_migration():
    """Over all countries, 1960-2020, against the UN's rate for each decade year."""
    ours, theirs = [], []
    for name in NAMES[::3]:
        country = dl.country(name)
        totals = (
            part.loc[1960:2020].to_numpy().sum() for part in (country.migration, country.population)
        )
        ours.append(next(totals) / next(totals))
        theirs.append(source_of(name, "net_migration_rate")[1:8].mean())
    assert pd.Series(ours).rank().corr(pd.Series(theirs).rank()) > 0.7


@pytest.mark.reference
def test_life_expectancy_agrees_with_the_un(reference):
    published = pd.read_csv(reference / "un" / "wpp2024_life_expectancy.csv")
    published = published[published["year"].isin(DECADES[:8])]
    errors = {}
    for name, rows in published.groupby("name"):
        try:
            country = dl.country(UN_NAMES.get(name, name))
        except ValueError:
            continue  # a region, or a territory that is not bundled
        mortality = country.mortality.loc[DECADES[:8]]
        errors[country.name] = max(
            np.abs(dl.life_expectancy(mortality[sex], sex=sex).to_numpy() - rows[column]).max()
            for sex, column in (("female", "e0F"), ("male", "e0M"))
        )
    assert set(errors) == set(NAMES)
    assert {name: error for name, error in errors.items() if error > 0.15} == {}


UN_NAMES = {
    "Bolivia (Plurinational State of)": "BOL",
    "China, Hong Kong SAR": "HKG",
    "China, Macao SAR": "MAC",
    "China, Taiwan Province of China": "TWN",
    "Dem. People's Republic of Korea": "PRK",
    "Iran (Islamic Republic of)": "IRN",
    "State of Palestine": "PSE",
    "Republic of Korea": "KOR",
    "Venezuela (Bolivarian Republic of)": "VEN",
}


def test_changing_a_country_does_not_change_the_next_one_loaded():
    changed = dl.country("Peru")
    changed.mortality.iloc[0, 0], changed.name = 9, "mine"
    assert dl.country("Peru").mortality.iloc[0, 0] < 1 and dl.country("Peru").name == "Peru"
