"""Slips and habits of files that people make themselves."""

import openpyxl
import pandas as pd
import pytest

import demolib as dl


@pytest.fixture
def read(tmp_path):
    def read(content):
        """Text, or the rows of a workbook."""
        if isinstance(content, str):
            (tmp_path / "f").write_text(content, "utf-8")
        else:
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(tmp_path / "f")
        return dl.read_table(tmp_path / "f")

    return read


@pytest.mark.parametrize(
    "content",
    [
        "age;n\n0-4 a);10\n5+¹;20",
        "age;n\n0-4;10\n*5+;20",
        "age;n\n[0,5);10\n[5,Inf);20",
        'age;n\n="0-4";10\n="5+";20',
        "age;n\n0-4;10\n5+;20\nGrand Total;30",
        "age;n\nBevölkerung insgesamt;30\n0-4;10\n5+;20",
        "age;n\n0-4;10\n5+;20\n;30",
        "age;n\n0-4;10\n5+;20\no. A.;0",
        "Alter von;bis unter;n\n0;5;10\n5;;20",
        "Alter;Geburtsjahr;n\n0;2020;10\n5+;2015 und früher;20",
        [["age", "n"], [0, 10], [5, 20], ["Summe", "=SUM(B2:B3)"]],
    ],
)
def test_habits_do_not_change_the_table(read, content):
    assert read(content).to_dict() == {"n": {0: 10, 5: 20}}


@pytest.mark.parametrize(
    "header",
    [
        "2020;2021 (p)",
        "2020;2021p",
        "X2020;X2021",
        "female_2020;female_2021",
        "Bevölkerung am 31.12.2019;Bevölkerung am 31.12.2020",
        "31 December 2019;31. Dezember 2020",
    ],
)
def test_years_are_found_within_headers(read, header):
    assert read(f"age;{header}\n0;1;2").iloc[:, 0].to_dict() == {(2020, 0): 1, (2021, 0): 2}


def test_the_ages_may_come_last(read):
    assert read("2020,2021,age\n1,2,0")["value"].to_dict() == {(2020, 0): 1, (2021, 0): 2}


def test_a_mistyped_year_is_not_left_out_in_silence(read):
    with pytest.warns(UserWarning, match="'202l' is left out"):
        read("age;2020;202l\n0;1;2")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Alter;w;m;insg.\n0;1;2;3", {"female": 1, "male": 2, "total": 3}),
        ("age;n\nWomen\n0;1\nMen\n0;2\nTotal\n0;3", {"female": 1, "male": 2, "total": 3}),
        ("Age   Female   Male\n0     1 234    1 300", {"female": 1234, "male": 1300}),
        ("age;net\n0;- 5", {"net": -5}),
    ],
)
def test_the_numbers_reach_their_columns(read, content, expected):
    assert read(content).loc[0].to_dict() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Alter;Anzahl\nSäuglinge;5\n1-4;6\n5-9;7", "A2 holds 'Säuglinge'"),
        ("Sex;0-4;5-9;1O-14;15+\nFemale;1;2;3;1", "Column D has the age '1O-14'"),
        ("Sex;0-4;5-9;10 plsu\nFemale;1;2;3", "Column D has the age '10 plsu'"),
        ("age,mx\n0,0,003\n1,0,0004", "Row 2 has more cells than the header"),
        ("Age  Female  Male\n0    12      13\n1            59\n2    90      95", "Row 3 has 2 "),
        ("age;n\n0;10\n5;20\n;31", "A4 holds ''"),
        ("cohort;age;n\n1950;0;1\n1951;0;2\n195l;0;3\n1952;0;4", "Row 4 has the cohort"),
        ([["age", "n"], [0, 1], [1, "=1+2"]], "B3 has a formula"),
        ([["age", "n"], [0, 1], ["=A2+1", "=B2"]], "A3 has a formula"),
    ],
)
def test_no_number_is_lost_or_shifted_in_silence(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_life_table_of_the_library_comes_back(tmp_path):
    table = dl.life_table(pd.Series({0: 0.01, 1: 0.001, 5: 0.05}), sex="female")
    dl.write_excel(tmp_path / "t.xlsx", table)
    pd.testing.assert_frame_equal(dl.read_table(tmp_path / "t.xlsx"), table)
