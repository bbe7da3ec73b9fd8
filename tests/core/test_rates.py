"""Probabilities, survivors and counts are not taken for rates in silence, nor rates for them."""

import random
import warnings

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_up import AGES, BIRTHS, E0, FERTILITY, LABELS, LX, MX, QX, TFR, by_sex, by_year

import demolib as dl
from demolib.cli import main
from demolib.core.ages import read_schedule
from demolib.core.rates import check_death_rates
from demolib.data.countries import bundle

PEOPLE = by_sex(pd.Series(1000.0, AGES))
TAKE_RATES = {
    "life_table": dl.life_table,
    "life_expectancy": dl.life_expectancy,
    "gompertz": dl.gompertz,
    "extend_mortality": lambda m: dl.extend_mortality(m, first_age=60, last_age=79),
    "lee_carter": lambda m: dl.lee_carter(by_year(m)),
    "smr": lambda m: dl.smr(100, PEOPLE["male"].reindex(m.index, fill_value=9), m),
    "project": lambda m: dl.project(
        PEOPLE, 2001, start=2000, mortality=by_sex(m), fertility=FERTILITY
    ),
    "mortality_path": lambda m: dl.mortality_path(by_sex(m), 2000, 2001, towards=by_sex(m)),
    "best_practice": lambda m: dl.best_practice([by_sex(m), by_sex(m)]),
    "build_demography": lambda m: dl.build_demography(by_year(by_sex(m)), FERTILITY),
}
PLACES = dl.countries().index[::24]
NAMES_OF_QX = ["qx", "nqx", "q(x)", "Qx", "q_x", "5qx", "qx_female", "Sterbewahrscheinlichkeit"]
NAMES_OF_QX += ["Probability of dying", "PROBDEATH", "Quotient de mortalité", "q"]


def remark(call, *arguments):
    """The error or the first warning, or "" if the call passes in silence."""
    try:
        call(*arguments)  # warnings are errors in the tests
    except (ValueError, UserWarning) as said:
        return str(said)
    return ""


def test_the_made_up_life_expectancy():
    assert np.trapezoid(LX, AGES) + LX[100] / MX[100] == pytest.approx(E0, abs=0.05)


@pytest.mark.parametrize("function", TAKE_RATES)
def test_every_function_tells_the_columns_apart_by_their_values_alone(function):
    call = TAKE_RATES[function]
    assert remark(call, MX) == remark(call, dl.death_rates(QX)) == ""
    assert "probabilities of dying" in remark(call, QX)
    assert "probabilities of dying" in remark(call, QX.replace(1, 0.9))
    for survival in (1 - QX, LX, 100_000 * LX):
        assert "falls with age" in remark(call, survival)
    assert "numbers of deaths" in remark(call, (20_000 * LX * QX).round())
    assert "looks like deaths" in remark(call, LX * QX)


@pytest.mark.parametrize("seed", range(150))
def test_no_other_column_of_a_real_table_passes_for_rates(seed):
    choose = random.Random(seed).choice
    place, year, sex = choose(PLACES), choose(range(1950, 2101)), choose(["female", "male"])
    first, single = choose([0, 1, 20, 60]), choose([True, False])
    name, radix = choose(NAMES_OF_QX), choose([1, 1000, 100_000])
    table = dl.life_table(dl.country(place).mortality.loc[year, sex], sex=sex, radix=radix)
    if not single:
        deaths, years_lived = (dl.regroup(table[column], AGES) for column in ("dx", "Lx"))
        table = dl.life_table(deaths / years_lived, sex=sex, radix=radix)
    table = table.loc[first:]
    assert remark(dl.life_table, table["mx"]) == ""
    # Where two in three die at 99, qx needs its name: it looks like rates that are capped at 1.
    qx = table["qx"].rename(name if table["mx"].iloc[-2] > 0.9 else None)
    wrong = [qx, table["px"].rename(None), table["lx"].rename(None)]
    wrong += [table["qx"].iloc[:-1].rename(name), table["dx"], (table["dx"] * 1e4 / radix).round()]
    assert all(remark(dl.life_table, column) for column in wrong)
    assert remark(lambda: dl.life_table(qx=table["qx"])) == ""
    assert remark(lambda: dl.life_table(qx=table["px"].rename(None)))
    assert single or remark(lambda: dl.life_table(qx=table["mx"]))
    assert remark(lambda: dl.life_table(qx=1 - np.exp(-table["mx"]))) == "" or not single


def test_five_year_qx_without_name_or_closing_one_are_mostly_found_and_rates_never_suspected():
    """The limit for old ages was set on the countries with even numbers. These are the others."""
    rates = bundle()["mortality"][1::2].reshape(-1, len(AGES)).astype(float)
    chances = 1 - np.exp(-rates * np.append(np.diff(AGES), 5))

    def suspected(tables):
        schedules = (read_schedule(pd.Series(row, AGES), "m") for row in tables)
        return np.mean([bool(remark(check_death_rates, each, "m")) for each in schedules])

    assert suspected(rates) == 0
    assert suspected(chances) > 0.85  # the manual gives this share


@pytest.mark.parametrize("place", ["CAF", "GIN", "HTI", "IRQ", "PAK", "YEM"])
def test_rates_that_the_un_has_capped_at_one_are_rates(place):
    for sex, rates in dl.country(place).mortality.loc[[2010, 2020]].items():
        for year in (2010, 2020):
            assert remark(lambda m, s: dl.life_table(m, sex=s), rates.loc[year], sex) == ""


def test_a_name_left_over_from_before_a_conversion_is_no_cause_for_a_warning():
    table, n = dl.life_table(MX), np.append(np.diff(AGES), 5)
    as_rates = (table["qx"] / (n - n / 2 * table["qx"].to_numpy())).replace(0.4, 1.2)
    from_px = (-np.log(table["px"].iloc[:-1]) / n[:-1]).reindex(AGES, fill_value=0.4)
    as_chances = 1 - np.exp(-n * table["mx"])
    assert (as_rates.name, from_px.name, as_chances.name) == ("qx", "px", "mx")
    found = [*map(dl.life_expectancy, (as_rates, from_px)), dl.life_expectancy(qx=as_chances)]
    assert found == pytest.approx([E0] * 3, abs=0.3)


def test_functions_for_any_rates_warn_of_a_life_tables_other_columns():
    for column in (QX, LX.rename("lx")):
        assert "qx, px or lx" in remark(dl.standardise_direct, column, PEOPLE)
    assert remark(dl.standardise_direct, 1000 * MX, PEOPLE) == ""


def test_declared_probabilities_give_the_life_expectancy_of_their_rates():
    joined = by_year(by_sex(QX))
    built = dl.build_demography(joined, FERTILITY, probabilities=True)
    found = [
        dl.life_expectancy(qx=QX),
        dl.life_expectancy(dl.death_rates(joined).loc[2000, "male"]),
        dl.life_expectancy(built.mortality.loc[2000, "female"]),
    ]
    assert found == pytest.approx([E0] * 3, abs=0.1)


@pytest.mark.parametrize(
    ("title", "header", "options"),
    [
        ("", "nqx_female,nqx_male", []),
        ("Probabilities of dying\n", "female,male", []),
        ("", "female,male", ["--probabilities"]),
    ],
)
def test_demolib_kin_takes_probabilities(tmp_path, title, header, options):
    rows = "".join(f"{age},{q},{q}\n" for age, q in zip(LABELS, QX, strict=True))
    (tmp_path / "q.csv").write_text(f"{title}age,{header}\n{rows}")
    (by_year(FERTILITY, range(1990, 2021)).rename("asfr")).to_csv(tmp_path / "f.csv")
    command = ["kin", "--mortality", tmp_path / "q.csv", "--fertility", tmp_path / "f.csv"]
    command += ["--until=2022", "--paths=2", "--out", tmp_path]
    if options:
        refused = CliRunner().invoke(main, list(map(str, command)))
        assert refused.exit_code == 1 and "add --probabilities" in refused.output
    result = CliRunner().invoke(main, [*map(str, command), *options])
    assert result.exit_code == 0 and "turned into death rates" in result.output
    found = pd.read_csv(tmp_path / "kin-q-2022.csv").query("kin == 'mother' and age == 50")
    from_rates = dl.build_demography(by_year(by_sex(MX), range(1990, 2021)), FERTILITY)
    expected = dl.kinship(from_rates, "mother", 2020, 50)["living"].iloc[0]
    assert found["living_median"].iloc[0] == pytest.approx(expected, abs=0.005)


def test_survivors_are_no_chances_of_surviving():
    lx = pd.Series(np.interp(range(101), AGES, LX))
    fertility = pd.Series(np.repeat(BIRTHS, 5), range(15, 45))
    assert "like the survivors lx" in remark(dl.kin_matrix_model, lx, fertility)
    five = LX.drop(1)
    births = FERTILITY.reindex(five.index, fill_value=0)
    assert "like the survivors lx" in remark(lambda: dl.leslie_matrix(births=births, survival=five))


@pytest.mark.parametrize("function", [dl.tfr, dl.grr, dl.mean_age_at_birth, dl.gaussian_fertility])
def test_birth_rates_need_ages_and_must_be_rates(function):
    for rows in (range(6), range(1, 7), range(18, 24)):
        assert "row numbers" in remark(function, pd.Series(BIRTHS, rows))
    assert "numbers of births" in remark(function, 10_000 * FERTILITY)


def test_other_columns_are_neither_probabilities_nor_birth_rates():
    assert "like deaths" in remark(lambda: dl.life_table(qx=(LX * QX).rename("dx")))
    assert "like 1 - lx" in remark(lambda: dl.life_table(qx=1 - LX))
    assert "as death rates are" in remark(dl.tfr, MX)
    assert "ax is not used" in remark(lambda: dl.life_table(MX, ax={100: 5}))


def test_the_sum_of_single_ages_needs_no_ages():
    assert dl.tfr(pd.Series(np.repeat(BIRTHS, 5))) == pytest.approx(TFR)


def test_mens_rates_left_behind_are_reported(germany):
    more = germany.fertility.loc[2021:2070].copy()
    assert remark(lambda: dl.project(germany, 2070, fertility=more)) == ""
    for factor in (1.3, 1.02):
        scaled = more.assign(female=factor * more["female"])
        assert "to men" in remark(lambda f: dl.project(germany, 2070, fertility=f), scaled)
    parts = [germany.mortality, germany.fertility * [1.3, 1], germany.population]
    assert "to men" in remark(dl.Demography, *parts)
    assert "'male' of fertility is not used" in remark(
        dl.build_demography, *(part.loc[2000:2005] for part in parts)
    )


def test_a_forecast_says_when_it_leaves_chosen_years_out(germany):
    for longer in (germany.until(2023), dl.project(germany, 2030, migration=0)):
        assert "starts in 2021" in remark(lambda d: dl.forecast(d, 2040, paths=1), longer)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert dl.forecast(germany.until(2010), 2040, paths=1).years[0] == 2011
