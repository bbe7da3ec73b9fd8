"""Small made-up files in the layouts of the offices, and files that must be refused."""

import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

import demolib as dl
from demolib.files.reading import opening

HMD = """Utopia, Population size\tLast modified: 1 Jan 2020;  Methods Protocol: v6

  Year   Age   Female   Male   Total
  1959-    0    1.000  2.000   3.000
  1959-  1+     1.000  2.000   3.000
  1959+    0    4.000  5.000   9.000
  1959+  1+         .  7.000   7.000
"""
LEXIS = """Utopia, Deaths (Lexis triangle)\tLast modified: 1 Jan 2020

 Year Age Cohort Female Male Total
 1950  0   1950   5.00  7.00 12.00
 1950  0   1949   1.00  2.00  3.00
 1950  1+     .   3.00  4.00  7.00
"""
HFD = """Utopia, Period fertility rates by calendar year and age
Last modified: 04/02/2019
Year Age ASFR
1956 12- 0.100
1956 13 0.200
1956 14+ 1.300
"""
GENESIS = """GENESIS-Tabelle: 0-0
Bevölkerung: Länder, Stichtag;;;;;
;;Bayern;Bayern;Bremen;Bremen
;;m\ufffdnnlich;weiblich;m\ufffdnnlich;weiblich
31.12.2015;unter 1 Jahr;51;49;3;-
31.12.2015;1-J\ufffdhrige;52;48;4;5
31.12.2015;2 Jahre und mehr;900;950;60;70
31.12.2015;Insgesamt;1003;1047;67;75
__________
"Bis 1989: x

Ab 2011: y"
Stand: 01.07.2022 / 14:58:55
"""
LIFE_TABLE = """Tabelle: 12621-0001
;Geschlecht;;;;;;;
;männlich;;;;weiblich;;;
;Sterbe [q(x)];;Jahre [L(x)];;Sterbe [q(x)];;Jahre [L(x)];
;Ziffer;Ziffer;Jahre;Jahre;Ziffer;Ziffer;Jahre;Jahre
2022/24;;;;;;;;
0 Jahre;0,5;e;7500;e;0,25;e;8750;e
1 Jahr;0,9;e;2000;e;0,8;e;4500;e
"""
TSV = """freq,age,geo\\TIME_PERIOD\t2019 \t2020
A,TOTAL,DE\t1.500 \t1.600 p
A,Y10-14,DE\t0.001 \t0.002 bep
A,Y15,DE\t: \t0.100
A,Y15-16,DE\t0.200 \t0.300
A,Y16,DE\t: c\t0.500
A,Y_GE17,DE\t0.004 \t0.005
A,Y10-14,FR\t0.009 \t0.009
"""
SDMX = "DATAFLOW,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
    f"ESTAT:X(1.0),{sex},{age},DE:Germany,2020,{n},e\n"
    for sex, age, n in [
        *(("F", "Y_LT1", 1), ("F", "Y1", 2), ("F", "Y_OPEN", 3), ("F", "UNK", 0)),
        *(("M", "Y_LT1", 4), ("M", "Y1", 5), ("M", "Y_OPEN", 6)),
    ]
)
WPP = """,,,,World Population Prospects 2022,,
,,,,,"Fertility rates (births per 1,000 women)",
Index,Variant,"Region, subregion, country or area *",ISO3 Alpha-code,Year,15-19,20-24
1,Estimates,Côte,CIV,1950,10.00,20.00
2,Estimates,Regions,,,...,...
3,Estimates,China, Taiwan,TWN,1950,30.00,40.00
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **select):
        (tmp_path / "f.csv").write_bytes(text.encode("cp1252" if text is WPP else "utf-8"))
        return dl.read_table(tmp_path / "f.csv", **select)

    return read


@pytest.mark.parametrize(
    ("text", "select", "column", "expected"),
    [
        (HMD, {}, "male", {(1959, 0): 5, (1959, 1): 7}),
        (HMD, {"year": 1959}, "female", {0: 4, 1: np.nan}),
        (LEXIS, {}, "female", {(1950, 0): 6, (1950, 1): 3}),
        (LEXIS, {"triangle": "upper"}, "male", {(1950, 0): 2}),
        (HFD, {}, "ASFR", {(1956, 12): 0.1, (1956, 13): 0.2, (1956, 14): 1.3}),
        (GENESIS, {"region": "bremen"}, "female", {(2016, 0): 0, (2016, 1): 5, (2016, 2): 70}),
        (LIFE_TABLE, {"sex": "male"}, "Lx", {0: 7500, 1: 2000}),
        (LIFE_TABLE, {"variable": "qx"}, "female", {0: 0.25, 1: 0.8}),
        (TSV, {"region": "DE", "year": 2020}, "value", {10: 0.002, 15: 0.1, 16: 0.5, 17: 0.005}),
        (TSV, {"geo": "DE", "year": 2019}, "value", {10: 0.001, 15: 0.2, 17: 0.004}),
        (
            TSV,
            {"geo": "DE", "year": 2020, "ages": "groups"},
            "value",
            {10: 0.002, 15: 0.3, 17: 0.005},
        ),
        (SDMX, {"region": "Germany"}, "male", {(2020, 0): 4, (2020, 1): 5, (2020, 2): 6}),
        (WPP, {"region": "TWN"}, "female", {(1950, 15): 0.03, (1950, 20): 0.04}),
        (WPP, {"region": "Côte", "year": 1950}, "female", {15: 0.01, 20: 0.02}),
        ("age;n\n0;1.234", {"decimal": ","}, "n", {0: 1234}),
        ("age;n;m\n0;1.234;0,5", {}, "n", {0: 1234}),
        ("age,n\n0-4,1\n10-14,2", {}, "n", {0: 1, 5: np.nan, 10: 2}),
        ("class,n\n0,1\n5,2", {"age_column": "class"}, "n", {0: 1, 5: 2}),
        ("age,variable,value\n0,deaths,1\n0,people,9", {}, "people", {0: 9}),
        ("age,Deaths F,Deaths M,Pop F,Pop M\n0,1,2,3,4", {"sex": "male"}, "Pop", {0: 4}),
        ("Year TFR\n1956 2.19\n1957 2.28", {}, "TFR", {1956: 2.19, 1957: 2.28}),
    ],
)
def test_the_layouts_of_the_offices(read, text, select, column, expected):
    assert read(text, **select)[column].to_dict() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "select", "message"),
    [
        ("age;n\n0;12\n1;1.234", {}, 'Cell B3 holds .1.234.*decimal="."'),
        ("age;n\n0;1.5\n1;2,5", {}, "Cell B3.*one decimal mark"),
        ("age;n\n0;1.5", {"decimal": ","}, "you gave decimal"),
        ("age,n\n0,1\n1,2 cats\n2,3", {}, "Cell B3 holds '2 cats', which is not a number"),
        ("age,n\n0,1\ntoddlers,2\n5,3", {}, "Cell A3 holds 'toddlers'"),
        ("age,n\n0,1\n1,2\nold,3", {}, "Cell A4 holds 'old'"),
        ("age,n\n0,1\n05. Sep,2\n20,3", {}, "Row 3.*turned into a date"),
        ("age,n\n0,1\n0,2", {}, "Cells B2 and B3 have the same labels"),
        ("age,sex,n\n0,1,5\n0,2,6", {}, "a code"),
        ("age,n\n0,1\nage,m\n1,2", {}, "Another table begins in row 3"),
        ("age,n,age,m\n0,1,5,2", {}, "two columns of ages"),
        ("class,n\n0,1\n5,2", {}, "age_column="),
        ("", {}, "no ages"),
        (GENESIS, {}, "region='Bayern'.*'Bayern', 'Bremen'"),
        (GENESIS, {"region": "Bremn"}, "Did you mean 'Bremen'"),
        (LIFE_TABLE, {}, "variable='qx', or sex='female'"),
        (TSV, {}, "region='DE'.*'FR'"),
        (LEXIS.replace("Deaths", "Death rates"), {}, "triangle='lower'"),
        (HFD, {"year": 1900}, "no year 1900.*'1956'"),
        (HFD, {"colour": "red"}, "no labels for colour="),
        (HFD, {"sheet": "x"}, "no sheet"),
        (HFD, {"ages": "groups"}, "Leave it out"),
        (HFD, {"triangle": "lower"}, "no Lexis triangles"),
    ],
)
def test_doubts_are_named_and_never_guessed(read, text, select, message):
    with pytest.raises(ValueError, match=f"f.csv: .*{message}"):
        read(text, **select)


def test_unknown_ages_and_wrong_totals_are_reported(read):
    with pytest.warns(UserWarning, match="unknown age are left out .female 7"):
        table = read("Alter;Frauen\n0;100\n1+;200\nunbekannt;7\nInsgesamt;307")
    assert (table["female"].sum(), table.attrs["unknown_age"]) == (300, {"female": 7})
    with pytest.warns(UserWarning, match="add up to 300, but its total is 400"):
        read("age;n\n0;100\n1+;200\ntotal;400")


def test_sheets_are_listed_and_those_of_two_sexes_are_joined(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "tables.xlsx"
    book.active["A1"] = "A cover page"
    for n, title in enumerate(["Ost männlich", "Ost weiblich", "West weiblich"]):
        for row in (["Alter", "q x"], [0, n / 10]):
            (book[title] if title in book else book.create_sheet(title)).append(row)
    book.save(path)
    with pytest.raises(ValueError, match="region='Ost'.*'West weiblich'"):
        dl.read_table(path)
    assert dl.read_table(path, region="Ost").to_dict() == {"female": {0: 0.1}, "male": {0: 0}}
    assert dl.read_table(path, sheet="west weiblich").to_dict() == {"qx": {0: 0.2}}


def test_packed_files_are_read_and_large_ones_refused(tmp_path, monkeypatch):
    text = HFD.encode() + b"\n" * 5000
    (tmp_path / "a.txt").write_bytes(text)
    (tmp_path / "a.gz").write_bytes(gzip.compress(text))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("a.txt", text)
    book = openpyxl.Workbook()
    for row in [["age", "n"], *([age, 1] for age in range(3))]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    for path in sorted(tmp_path.iterdir()):
        assert len(dl.read_table(path)) == 3
        with monkeypatch.context() as patch:
            patch.setattr(
                opening, "MOST_BYTES", path.stat().st_size + 1 - 2 * (path.suffix == ".txt")
            )
            with pytest.raises(ValueError, match="(is|unpacks to) more than"):
                dl.read_table(path)
    with pytest.raises(ValueError, match="There is no file"):
        dl.read_table(tmp_path / "b.txt")


def test_the_library_takes_a_table_of_one_column(read):
    assert dl.tfr(read(HFD)).to_dict() == pytest.approx({1956: 1.6})
    with pytest.raises(ValueError, match="not rates"):
        dl.life_table(read(LIFE_TABLE, variable="qx")["female"])


def test_recovered_dates_are_noted(read):
    assert read("age,n\n0,1\n1-4,2\n5+,3").attrs["notes"] == []
    assert "into dates" in read("age,n\n0,1\n01. Apr,2\n5+,3").attrs["notes"][0]
