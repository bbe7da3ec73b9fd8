import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import demolib as dl
from demolib.cli import kin_input, main


@pytest.fixture(scope="module")
def parts(germany):
    years = slice(1990, 2010)
    return germany.mortality.loc[years], germany.fertility.loc[years, "female"]


def e0(mortality):
    return dl.life_expectancy(mortality["female"], sex="female").to_numpy()


def test_erratic_old_ages_are_replaced_and_the_years_are_shared(parts):
    mortality, fertility = parts
    noisy = mortality.copy()
    noisy.loc[(1995, 91), "female"], noisy.loc[(1995, 92), "female"] = 0, 2.5
    noisy.loc[(slice(None), slice(98, None)), :] = np.nan
    with pytest.raises(ValueError, match="build_demography"):
        dl.Demography(noisy, fertility)
    built = dl.build_demography(noisy, fertility.loc[1992:].to_frame("ASFR"))
    assert built.years == range(1992, 2011) and "1992 to 2010 are used" in built.adjustments[0]
    young = built.mortality.query("age < 91")
    pd.testing.assert_frame_equal(young, mortality.loc[young.index])
    assert e0(built.mortality) == pytest.approx(e0(mortality.loc[1992:]), abs=0.03)


def test_age_groups_keep_life_expectancy_and_tfr(parts):
    mortality, fertility = parts
    starts = [0, 1, *range(5, 90, 5)]

    def abridged(sex):
        table = dl.life_table(mortality[sex], sex=sex)
        return dl.regroup(table["dx"], starts) / dl.regroup(table["Lx"], starts)

    groups = pd.DataFrame({sex: abridged(sex) for sex in mortality})
    five = dl.regroup(fertility, range(0, 60, 5)).loc[:, 10:50] / 5
    built = dl.build_demography(groups, five)
    assert e0(built.mortality) == pytest.approx(e0(groups), abs=0.02)
    assert dl.tfr(built.fertility["female"]).to_numpy() == pytest.approx(dl.tfr(fertility))


def test_single_ages_between_groups_stay_and_qx_becomes_mx(parts):
    q = pd.DataFrame({sex: dl.life_table(parts[0][sex], sex=sex)["qx"] for sex in parts[0]})
    q.attrs["variable"] = "qx"
    built = dl.build_demography(q, pd.Series({10: 0.01, 15: 0.1, 16: 0.2}))
    assert built.fertility.loc[2000, "female"][9:18].tolist() == [0, *[0.01] * 5, 0.1, 0.2, 0]
    assert built.mortality.loc[2000, 60].tolist() == pytest.approx(parts[0].loc[2000, 60])


def test_with_a_population_migration_balances_the_books(parts, germany):
    built = dl.build_demography(*parts, germany.population.loc[1990:2011])
    books = built.balance
    change = books["births"] - books["deaths"] + books["net_migration"]
    totals = germany.population.loc[1990:2011].sum(axis=1).groupby("year").sum()
    assert change.to_numpy() == pytest.approx(np.diff(totals))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m, f: (m.loc[:1995], f.loc[2000:]), "no year in common"),
        (lambda m, f: (m.drop(2000), f), r"no data for 2000.*\[2001:\]"),
        (lambda m, f: (m.loc[2000], f), "pd.concat"),
        (lambda m, f: (m[["female"]], f), "'female' and 'male'"),
        (lambda m, f: (1000 * m, f), "divide them by 1,000"),
        (lambda m, f: (m, 1000 * f), "divide them by 1,000"),
        (lambda m, f: (m.query("age < 60"), f), "70 or beyond"),
        (lambda m, f: (m.mask(m < 0.0002), f), "has no number at age"),
    ],
)
def test_what_cannot_be_mended_gets_a_remedy(parts, change, message):
    with pytest.raises(ValueError, match=message):
        dl.build_demography(*change(*parts))


def test_the_command_takes_files_in_place_of_a_country(parts, tmp_path):
    parts[0].to_csv(tmp_path / "West.csv")
    both = pd.concat({"a": parts[1], "b": 2 * parts[1]}, names=["region"])
    both.to_csv(tmp_path / "f.csv", sep=";", decimal=",")
    files = ["--mortality", tmp_path / "West.csv", "--fertility", tmp_path / "f.csv"]

    def kin(*more):
        arguments = ["kin", "--until=2015", "--paths=3", "--out", tmp_path, *more]
        return CliRunner().invoke(main, list(map(str, arguments))).output

    assert "--select fertility:KEY=VALUE" in kin(*files)
    assert "either a COUNTRY" in kin("Peru", *files)
    said = kin(*files, "--select=fertility:region=b")
    assert f"{2 * dl.tfr(parts[1])[2010]:.2f}" in said and "millions" not in said
    assert (tmp_path / "kin-west-2015.png").exists()


def test_the_command_holds_one_life_table_for_all_years(parts, tmp_path):
    parts[0].loc[2000].to_csv(tmp_path / "m.csv")
    parts[1].to_csv(tmp_path / "f.csv")
    files = {"mortality": tmp_path / "m.csv", "fertility": tmp_path / "f.csv"}
    built = kin_input.load(None, files, ())
    assert built.years == range(1990, 2011) and np.ptp(e0(built.mortality)) == 0


def test_rates_that_fall_at_the_oldest_ages_are_replaced(parts):
    mortality = parts[0].loc[2000:2000].copy()
    mortality.loc[(2000, slice(90, None)), "male"] = 0.02
    men = dl.build_demography(mortality, parts[1]).mortality.loc[2000, "male"]
    assert men.loc[85:].is_monotonic_increasing and men[89] == mortality.loc[(2000, 89), "male"]


def test_the_matrix_model_takes_a_column_of_birth_rates_as_it_is_read(parts):
    survival, rates = np.exp(-parts[0].loc[2000, "female"]), parts[1].loc[2000]
    read, plain = (dl.kin_matrix_model(survival, f) for f in (rates.to_frame("ASFR"), rates))
    assert read.equals(plain)


def test_gaps_in_a_download_get_their_remedy(parts):
    with pytest.raises(ValueError, match="build_demography"):
        dl.life_table(parts[0]["male"].drop((2000, 99)))
    with pytest.raises(ValueError, match="years that are complete"):
        dl.tfr(parts[1].drop((2010, 14)))
