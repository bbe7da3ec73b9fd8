"""Files in the layouts in which offices hand them out. All their numbers are invented."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import demolib as dl

FOLDER = Path(__file__).with_name("downloads")
CENSUS = {"sex_codes": {0: "total", 1: "male", 2: "female"}, "age_codes": {999: "total"}}
SEXES = ["female", "male"]


@pytest.mark.parametrize(
    ("name", "keywords", "columns", "total", "years"),
    [
        ("un_portal_one_year.csv", {"variable": "Value"}, SEXES, 4506, [2015]),
        ("un_portal_one_year.csv", {}, SEXES, 4506, [2015]),
        ("statcan_unit_row.csv", {}, ["total"], 18_000_090, [2021, 2022, 2023]),
        ("genesis_qx_only.csv", {"variable": "qx"}, SEXES, 0.009, [2021, 2022]),
        ("ssa_annuity.csv", {}, ["qx", "lx", "ex", "A(x)", "a(x)", "12a(x)"], 0.0056, [2019]),
        ("wpp2024_bulk.csv", {"region": "Aland"}, [*SEXES, "total"], 2_993_750, [2020]),
        ("wpp2024_bulk.csv", {"region": "BBB"}, [*SEXES, "total"], 3_032_750, [2020]),
        ("ffcsv_x_cell.csv", {}, SEXES, 927, [2024]),
        ("ffcsv_dash.csv", {}, SEXES, 3600, [2024]),
        ("wonder_totals.csv", {}, ["Births"], 64_800, [2010, 2011]),
        ("census_nc_est.csv", CENSUS, [*SEXES, "total"], 11_703, [2020, 2021]),
        ("worldbank_wide.csv", {"region": "Aland"}, ["value"], 12.75, [1960, 1961, 1962]),
        ("istat_eta.csv", {}, [*SEXES, "total"], 10_640, None),
        ("istat_eta.csv", {"age_column": "A"}, [*SEXES, "total"], 10_640, None),
        ("istat_sdmx.csv", {}, SEXES, 9385, [2025]),
        ("ine_edad.csv", {}, SEXES, 9385, [2023]),
        ("ine_edad.csv", {"age_column": "A"}, SEXES, 9385, [2023]),
        ("scb_births.csv", {"region": "Testland"}, SEXES, 1854, [2021, 2022]),
        ("austria_life_table.xlsx", {"variable": "qx"}, SEXES, 0.0023, None),
    ],
)
def test_a_download_is_read_as_it_comes(name, keywords, columns, total, years):
    table = dl.read_table(FOLDER / name, **keywords)
    assert list(table) == columns
    assert table.iloc[:, 0].sum() == pytest.approx(total)
    assert (list(table.index.unique("year")) if years else table.index.name) == (years or "age")
    assert table.isna().any(axis=None) == (name == "ffcsv_x_cell.csv")


def test_what_the_labels_and_titles_say_is_kept():
    assert dl.read_table(FOLDER / "genesis_qx_only.csv").attrs["variable"] == "qx"
    assert dl.read_table(FOLDER / "hmd_cohort_rates.txt").index.names == ["cohort", "age"]
    assert list(dl.read_table(FOLDER / "scb_births.csv").index.unique("age")) == [0, 15, 16, 17]


@pytest.fixture
def read(tmp_path):
    def read(text, **keywords):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        return dl.read_table(tmp_path / "f.csv", **keywords)

    return read


WHO = (
    "IndicatorCode,Indicator,ValueType,ParentLocation,SpatialDimValueCode,Location,Period type,"
    "Period,IsLatestYear,Dim1 type,Dim1,Dim1ValueCode,Dim2 type,Dim2,Dim2ValueCode,"
    "FactValueNumeric,FactValueUoM,FactValueNumericLow,Value,Language,DateModified\n"
) + "".join(
    f"LIFE_{code},{what},numeric,Europe,{place[:3]},{place},Year,2019,true,Sex,{sex},{sex_code},"
    f"Age Group,{age},{age_code},{n * k * s},,,{n * k * s:.1f},EN,2020-12-06T00:00:00.000Z\n"
    for code, what, k in [
        (29, "nMx - age-specific death rate between ages x and x+n", 0.5),
        (30, "nqx - probability of dying between ages x and x+n", 1),
    ]
    for place in ("Aland", "Bland")
    for sex, sex_code, s in [("Male", "MLE", 1), ("Female", "FMLE", 0.5)]
    for age, age_code, n in [("85+ years", "AGE85PLUS", 1), ("&lt;1 year", "AGELT1", 0.25)]
    + [("1-84 years", "AGE1-84", 0.5)]
)
WORLD_BANK = """"Data Source","World Development Indicators",

"Last Updated Date","2024-12-16",

"Country Name","Country Code","Indicator Name","Indicator Code","1960","1961","1962",
"Aland","AAA","Fertility rate, total","SP.TFR","4.5","4.25","",
"Aland","AAA","Births","SP.B","10","20","",
"Bland","BBB","Fertility rate, total","SP.TFR","","2.25","",
"""
BLOCKS = """Gebiet;0-14;15-64;65+
;Männlich;;
Nord;1;2;3
Süd;4;5;6
;Weiblich;;
Nord;7;8;9
Süd;10;11;12
"""
SDMX = "REF_AREA,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nAA,F,Y0T4,2020,1.5,3\nAA,F,Y_GE5,2020,2,3"


@pytest.mark.parametrize(
    ("text", "keywords", "expected"),
    [
        (BLOCKS, {"region": "Nord", "sex": "female"}, {"female": {0: 7, 15: 8, 65: 9}}),
        (BLOCKS.replace("\n;M", "\nM").replace("\n;W", "\nW"), {"region": "Süd", "sex": "m"},
         {"male": {0: 4, 15: 5, 65: 6}}),
        ("age,sex,n\n0,H,1\n0,M,2", {}, {"female": {0: 2}, "male": {0: 1}}),
        ("age,sex,n\n0,H,1\n0,M,2", {"sex": "M"}, {"female": {0: 2}}),
        ("age,sex,n\n0,H,1\n0,F,2", {}, {"female": {0: 2}, "male": {0: 1}}),
        ("age,sex,n\n0,M,1\n0,K,2", {}, {"female": {0: 2}, "male": {0: 1}}),
        ("edad;H;M\n0;1;2", {}, {"female": {0: 2}, "male": {0: 1}}),
        ("age,sex,n\n0,V,1\n0,M,2", {"sex_codes": {"V": "male", "M": "female"}},
         {"female": {0: 2}, "male": {0: 1}}),
        ("Alter;Frau;Mann\n0;1;2", {}, {"female": {0: 1}, "male": {0: 2}}),
        ("age,female,%,male,%\n0,1,25,3,75", {},
         {"female": {0: 1}, "male": {0: 3}, "female %": {0: 25}, "male %": {0: 75}}),
        ("age,n\nYEARS00-01,1\nYEARS1-4,2\nYEARS5PLUS,3", {}, {"n": {0: 1, 1: 2, 5: 3}}),
        ("age,n\n0-14,1\n15-59,2\n60-64,3\nover 64,4", {}, {"n": {0: 1, 15: 2, 60: 3, 65: 4}}),
        ("age,n\n0-15,1\n15-65,2\nover 65,4", {}, {"n": {0: 1, 15: 2, 65: 4}}),
        ("Âge;Femmes\nMoins de 20 ans;1\n20 à 64 ans;2\n65 ans ou plus;3\nEnsemble;6", {},
         {"female": {0: 1, 20: 2, 65: 3}}),
        ("Edad;Mujeres\nDe 0 a 4 años;1\n5 y más años;2", {}, {"female": {0: 1, 5: 2}}),
        ("Leeftijd;Mannen\n0 tot 5 jaar;1\n5 jaar of ouder;2", {}, {"male": {0: 1, 5: 2}}),
        ("ålder;kvinnor\n-4 år;1\n5+ år;2", {}, {"female": {0: 1, 5: 2}}),
        ("Wiek;Mężczyźni\n0-4 lata;1\n5 lat i więcej;2\nOgółem;3", {}, {"male": {0: 1, 5: 2}}),
        ("agegrp,n\n0,3\n1,1\n2,2", {"age_codes": {0: "total", 1: "0-4", 2: "5+"}},
         {"n": {0: 1, 5: 2}}),
        ("age,Madrid,Georgia\n0,1,2", {}, {"Madrid": {0: 1}, "Georgia": {0: 2}}),
        ("age,n,place\n0,1,Nord\n0,2,Süd", {"region": "Süd"}, {"n": {0: 2}}),
        ("place,age,n\nMunster,0,1\nMünster,0,2", {"region": "Münster"}, {"n": {0: 2}}),
        ("Edition,Year,age,n\n2024,2015,0,1", {}, {"n": {(2015, 0): 1}}),
        ("Alter;Gestorbene\n;Anzahl\n0;1", {}, {"Gestorbene": {0: 1}}),
        ("Alter;Frauen;Männer\n;1 000;1 000\n0;1,5;2", {},
         {"female": {0: 1500}, "male": {0: 2000}}),
        ("Population (in thousands)\nage,women,share\n0,1.5,0.5", {},
         {"female": {0: 1500}, "share": {0: 0.5}}),
        ("age,women (thousands),men (thousands)\n0,1,2", {},
         {"female": {0: 1000}, "male": {0: 2000}}),
        ("Births per 1,000 women\nage,n\n20,50", {}, {"n": {20: 50}}),
        ("Rounded to the nearest thousand\nage,n\n20,5000", {}, {"n": {20: 5000}}),
        ("age,unit,n\n0,THS_PER,2\n0,NR,2001", {"unit": "THS_PER"}, {"n": {0: 2000}}),
        ("Sex,Age code,Age Group,n\nMale,Age0,[0],1\nMale,Age1_over,[1+],2", {},
         {"male": {0: 1, 1: 2}}),
        ("Age,Males,Share\n,’000,%\n0-4,1.5,50", {}, {"male": {0: 1500}, "Share %": {0: 50}}),
        ("People (thousands) and deaths (number)\nage,People,Deaths\n0,1.5,30", {},
         {"People": {0: 1500}, "Deaths": {0: 30}}),
        ("age,PowerCode,n\n0,Thousands,2", {}, {"n": {0: 2000}}),
        ("age,n\n0,2\nNote: Figures in thousands", {}, {"n": {0: 2000}}),
        ("Males,,,Females,\nage,mx,,age,mx\n0,0.4,,0,0.3", {},
         {"female": {0: 0.3}, "male": {0: 0.4}}),
        ("Name,0,1,2,3+\nWales,5,6,7,8", {}, {"value": {0: 5, 1: 6, 2: 7, 3: 8}}),
        ("Age,n\n.Under 5 years,1\nMedian age,9\n.5 years and over,2", {}, {"n": {0: 1, 5: 2}}),
        ("SEX: Sex,AGE: Age,n\n1: Males,A04: 0-4,1\n1: Males,A5: 5+,2", {}, {"male": {0: 1, 5: 2}}),
        ("KØN;ALDER;TID;INDHOLD\nMænd;0 år;2020K1;100", {}, {"male": {(2020, 0): 100}}),
        ("Age;Nombre d'hommes;Nombre de femmes\n0;1;2", {}, {"female": {0: 2}, "male": {0: 1}}),
        ("Età;Totale maschi;Totale femmine\n0;1;2", {}, {"female": {0: 2}, "male": {0: 1}}),
        (SDMX, {"year": 2020}, {"female": {0: 1500, 5: 2000}}),
        (WHO, {"region": "Bland", "variable": "qx", "year": 2019},
         {"female": {0: 0.125, 1: 0.25, 85: 0.5}, "male": {0: 0.25, 1: 0.5, 85: 1}}),
        (WORLD_BANK, {"region": "Aland", "variable": "Births"}, {"value": {1960: 10, 1961: 20}}),
    ],
)  # fmt: skip
def test_a_general_rule_reads_it(read, text, keywords, expected):
    assert read(text, **keywords).to_dict() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,sex,n\n0,V,1\n0,M,2", "sex_codes="),  # varones and mujeres, or vrouwen and mannen
        ("age,people\n0,1\n1,inf\n2,3", "Cell B3 is infinite"),
        ("Made,Counted,age,n\n2024,2015,0,1", "'Made' and 'Counted'"),
        ("<html><table><tr><td>age</td></tr></table></html>", "web page"),
    ],
)
def test_what_is_in_doubt_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_numbered_groups_are_not_taken_for_ages_in_silence(read):
    with pytest.warns(UserWarning, match="age_codes="):
        read("AGEGRP,n\n" + "".join(f"{code},5\n" for code in range(1, 19)))


def test_the_world_banks_zip_is_read_without_unpacking(tmp_path):
    with zipfile.ZipFile(tmp_path / "API.zip", "w") as packed:
        packed.writestr("Metadata_Country_API.csv", "Country Code,Region\nAAA,Europe")
        packed.writestr("API_SP.csv", WORLD_BANK)
    table = dl.read_table(tmp_path / "API.zip", region="Bland")
    np.testing.assert_array_equal(table["value"], [np.nan, 2.25])


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_and_open_workbooks_give_what_the_xlsx_gives(tmp_path, kind):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no LibreOffice: install Calc")
    original = FOLDER / "austria_life_table.xlsx"
    own = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", own, "--headless", "--convert-to", kind, "--outdir", tmp_path, original]
    subprocess.run(command, check=True, capture_output=True)
    (path,) = tmp_path.glob(f"*.{kind}")
    expected = dl.read_table(original, variable="Lx")
    pd.testing.assert_frame_equal(dl.read_table(path, variable="Lx"), expected)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ValueError, match="damaged"):
        dl.read_table(path)
