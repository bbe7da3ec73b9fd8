"""The offices' own files, against totals that are printed in them or published beside them."""

import warnings

import pandas as pd
import pytest

import demolib as dl

pytestmark = pytest.mark.reference


@pytest.fixture(scope="module")
def read(reference):
    return lambda name, **select: dl.read_table(reference / name, **select)


@pytest.mark.parametrize("part", ["DEUTW", "DEUTE"])
def test_the_human_fertility_database(read, part):
    rates, tfr, mab, births, women, orders, cohorts = (
        read(f"hfd/{part}{name}.txt")
        for name in ("asfrRR", "tfrRR", "mabRR", "birthsRR", "exposRR", "asfrRRbo", "tfrVH")
    )
    assert dl.tfr(rates).to_dict() == pytest.approx(tfr["TFR"].to_dict(), abs=0.001)
    assert dl.mean_age_at_birth(rates).to_dict() == pytest.approx(mab["MAB"].to_dict(), abs=0.01)
    assert (births["total"] / women["Exposure"] - rates["ASFR"]).abs().max() < 0.00001
    assert (orders.iloc[:, 1:].sum(axis=1) - orders["ASFR"]).abs().max() < 0.00003
    diagonal = sum(rates["ASFR"].loc[1960 + age : 1961 + age, age].mean() for age in range(12, 56))
    assert cohorts.loc[1960, "CCF"] == pytest.approx(diagonal, abs=0.02)


@pytest.mark.parametrize("country", ["DEUTW", "DEUTE", "DEUTNP", "SWE"])
def test_death_rates_of_both_sexes_lie_between_those_of_each(read, reference, country):
    rates = read(name := f"hmd/{country}.Mx_1x1.txt")
    text = (reference / name).read_text().splitlines()[3:]
    assert len(rates) == len(text)
    assert rates.isna().sum().sum() == sum(line.split().count(".") for line in text)
    rates = rates.dropna()
    low, high = rates.iloc[:, :2].min(axis=1), rates.iloc[:, :2].max(axis=1)
    assert rates["total"].between(low - 1e-6, high + 1e-6).all()


def test_counts_and_life_tables_of_the_human_mortality_database(read):
    for name in ("hmd/EST.Population.txt", "hmd/HUN.Deaths_lexis.txt"):
        counts = read(name)
        assert (counts["female"] + counts["male"] - counts["total"]).abs().max() < 0.021
    lower, upper = (read(name, triangle=which) for which in ("lower", "upper"))
    pd.testing.assert_frame_equal(lower.add(upper, fill_value=0), counts)
    table = read("hmd/EST.fltper_1x1.txt")
    e0 = dl.life_expectancy(table["mx"], sex="female")
    assert (e0 - table["ex"].xs(0, level="age")).abs().max() < 0.02


@pytest.mark.parametrize(("name", "region", "column"), [("0006", None, 2), ("0013", "Bayern", 5)])
def test_genesis_counts_add_up_to_their_total_rows(read, reference, name, region, column):
    people = read(name := f"destatis/12411-{name}.csv", region=region).groupby("year").sum()
    lines = [line.split(";") for line in (reference / name).read_text("utf-8").splitlines()]
    printed = {
        int(cells[0][-4:]) + 1: list(map(int, cells[column : column + 3]))
        for cells in lines
        if cells[1:2] == ["Insgesamt"]
    }
    assert people[["male", "female", "total"]].T.to_dict("list") == printed


@pytest.mark.parametrize(
    ("name", "select", "e0"),
    [
        ("Sterbetafel2022-2024.csv", {}, [83.19, 78.47]),
        ("Sterbetafel2022-2024.zip", {}, [83.19, 78.47]),
        ("tafel-11-13.xlsx", {"region": "Deutschland"}, [82.88, 77.90]),
        ("tafel-11-13.xlsx", {"sheet": "Deutschland Altersgruppen"}, [82.88, 77.90]),
    ],
)
def test_official_life_tables(read, name, select, e0):
    q, e = (read(f"destatis/{name}", variable=column, **select) for column in ("qx", "ex"))
    assert e.loc[0].tolist() == pytest.approx(e0, abs=0.005)
    if len(q) > 100:
        ours = [dl.life_table(qx=q[sex], sex=sex).loc[0, "ex"] for sex in q]
        assert ours == pytest.approx(e0, abs=0.01)


@pytest.mark.parametrize("region", ["DE", "FR", "IT", "UK"])
def test_eurostat(read, reference, region):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*unknown age")
        people = read(name := "eurostat/estat_demo_pjangroup_filtered_en.csv", region=region)
    plain = pd.read_csv(reference / name, index_col=["geo", "age", "TIME_PERIOD"]).sort_index()
    totals = plain.loc[(region, "TOTAL"), "OBS_VALUE"]
    sums = people["total"].groupby("year").sum()
    unknown = people.attrs.get("unknown_age", {}).get("total", 0)
    assert (totals[sums.index] - sums).abs().sum() == unknown

    rates = read(name := "eurostat/estat_demo_frate.tsv", region=region, year=2018, ages="groups")
    plain = pd.read_csv(reference / name, sep="\t", index_col=0)
    total = float(plain.loc[f"A,NR,TOTAL,COMPLET,{region}", "2018 "].split()[0])
    assert dl.tfr(rates) == pytest.approx(total, rel=0.02)  # theirs comes from single ages


def test_dudels_study_from_two_files(read):
    west = dl.build_demography(read("hmd/DEUTW.Mx_1x1.txt"), read("hfd/DEUTWasfrRR.txt"))
    found = dl.kinship(west.until(2008), ["children", "mother"], 2009, 50)["living"]
    assert found.xs("female", level="sex").tolist() == pytest.approx([1.580, 0.645], abs=0.03)
