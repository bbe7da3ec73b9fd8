import numpy as np
import pandas as pd
import pytest

import demolib as dl

EGYPT, FRANCE = dl.example("egypt_1990"), dl.example("france_1990")
A, B = (dl.example("heigl_table_11")[name] for name in "AB")
LEVELS = {"female": 75, "male": 70}
MODEL = pd.DataFrame({sex: dl.model_life_table(e0, sex)["mx"] for sex, e0 in LEVELS.items()})


def run(people=EGYPT, until=2030, **options):
    return dl.project(
        people, until, **{"start": 1990, "mortality": MODEL, "fertility": A} | options
    )


def check_heigl(mortality):
    """Table 9 and section 5.7.3. His "early" pattern is not printed: Egypt's of 1990 stands in."""

    def millions(people, fertility):
        result = run(people, mortality=mortality, fertility=fertility)
        return result.population.loc[2030].sum().sum() / 1000

    def egypt(pattern):
        """With a TFR of 3.7, and with one that falls from there to 2.1."""
        rates = pattern * 3.7 / dl.tfr(pattern)
        speeds = ("fast", "linear", "slow")
        falling = [dl.fertility_path(rates, 1990, 2030, tfr=2.1, speed=each) for each in speeds]
        return np.array([millions(EGYPT, each) for each in (rates, *falling)])

    early = dl.country("Egypt").fertility.loc[1990, "female"]
    replacing, replacing_late = (pattern * 2.1 / dl.tfr(pattern) for pattern in (early, A))
    for rates in (replacing, replacing_late):
        assert millions(FRANCE, rates) == pytest.approx(60.7, rel=0.02)
    assert millions(EGYPT, replacing) == pytest.approx(85.3, rel=0.02)
    constant = millions(EGYPT, A)
    later = millions(EGYPT, dl.fertility_path(A, 1990, 2030, pattern=B))
    assert [constant, later] == pytest.approx([130.9, 127.9], rel=0.02)
    assert constant - later == pytest.approx(3.0, abs=0.1)  # two roundings to 0.1

    # These miss 2%, by as much as the manual says. His figures lie between those of the patterns.
    heigl = np.array([134.4, 101.5, 109.8, 117.8])
    too_high, too_low = (np.round(100 * (egypt(each) / heigl - 1), 1) for each in (early, A))
    assert (too_high > 0).all() and too_high.max() <= 2.2
    assert (too_low < 0).all() and too_low.min() >= -3.1
    shortfall = round(100 * (1 - millions(EGYPT, replacing_late) / 85.3), 1)
    assert 0 < shortfall <= (2.1 if mortality is MODEL else 2)


@pytest.mark.reference
def test_heigls_projections_with_coale_demeny_west(reference):
    west = pd.read_csv(reference / "un" / "coale_demeny_west.csv").set_index(["sex", "e0", "age"])
    rates = west["mx"].sort_index()
    check_heigl(pd.DataFrame({"female": rates.loc[2, 75], "male": rates.loc[1, 70]}))


def test_heigls_projections_with_our_model_tables():
    check_heigl(MODEL)


def test_the_tables_have_heigls_totals():
    assert [*EGYPT.sum(), *FRANCE.sum()] == [27693, 28618, 29104, 27613]


@pytest.mark.parametrize(
    "mortality", [MODEL, MODEL.drop(1), MODEL.mul(MODEL.index != 10, axis=0), MODEL.loc[:75] * 2]
)
def test_graduation_keeps_people_tfr_and_life_expectancy(mortality):
    result = run(until=1991, mortality=mortality)
    groups = [age for age in EGYPT.index if age <= mortality.index[-1]]
    found = dl.regroup(result.population.loc[1990], groups).to_numpy()
    assert found == pytest.approx(dl.regroup(EGYPT, groups).to_numpy())
    births = dl.regroup(result.fertility.loc[1991, "female"], [0, *A.index])
    assert births.tolist() == pytest.approx([0, *(5 * A)])
    for sex in LEVELS:
        assert dl.life_expectancy(result.mortality.loc[1991, sex], sex=sex) == pytest.approx(
            dl.life_expectancy(mortality[sex], sex=sex), abs=1e-7
        )
    assert "graduated from age groups: population, mortality, fertility" in repr(result)


def test_a_table_at_single_ages_is_taken_as_it_is(germany):
    parts = {part: getattr(germany, part) for part in ("mortality", "fertility", "migration")}
    result = dl.project(germany.population.loc[2000], 2010, start=2000, **parts)
    first, births = germany.population.loc[2000], germany.fertility["female"].loc[2000:]
    with_105 = dl.Demography(
        germany.mortality.loc[2000:], births, first, germany.migration.loc[2000:]
    )
    assert result.population.loc[2010].to_numpy() == pytest.approx(with_105.population.loc[2010])
    older = (each.population.loc[2010].loc[10:].to_numpy() for each in (result, germany))
    assert next(older) == pytest.approx(next(older))
    assert "graduated" not in repr(result)


def test_without_deaths_and_births_a_group_moves_up_whole():
    result = run(until=1995, mortality=0 * MODEL, fertility=0 * A)
    groups = dl.regroup(result.population.loc[1995], range(0, 90, 5))
    assert groups.iloc[1:].to_numpy() == pytest.approx(EGYPT.to_numpy())
    assert not result.balance["deaths"].any()


def test_migrants_are_spread_evenly_and_end_in_the_open_group():
    moves = pd.DataFrame({"female": [10, -0.05, 5], "male": 0}, index=[90, 95, 100])
    found = run(until=1990, migration=moves).migration.loc[1990, "female"]
    assert found.loc[89:].tolist() == pytest.approx([0, *[2] * 5, *[-0.01] * 5, 5])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": None}, "Give start="),
        ({"fertility": None}, "no rates of its own"),
        ({"people": EGYPT.iloc[1:]}, "from 0 up"),
        ({"people": pd.concat({1990: EGYPT})}, "pick one"),
        ({"mortality": MODEL.iloc[2:]}, "from 0 to 100"),
        ({"fertility": 1000 * A}, "per 1,000"),
        ({"migration": -2 * EGYPT}, "more than there are"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)
