"""One table, written in all the ways that people write it, must come back the same."""

import csv
import io
import re
import warnings
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demolib as dl

STARTS = [0, 1, 5, 10, 15, 20]
AGES = [
    STARTS,
    ["0", "1-4", "5-9", "10-14", "15-19", "20+"],
    ["<1", "1–4", "5–9", "10–14", "15–19", "20 +"],
    ["bis 1", "1 - 4", "5 - 9", "10 - 14", "15 - 19", "20 und älter"],
    ["0-1", "1-5", "5-10", "10-15", "15-20", "over 20"],
    [
        "unter 1 Jahr",
        *(f"{a} bis unter {b}" for a, b in zip(STARTS[1:], STARTS[2:], strict=False)),
        "20 und mehr",
    ],
    ["Y_LT1", "Y1-4", "Y5-9", "Y10-14", "Y15-19", "Y_GE20"],
    ["0", "01. Apr", "05. Sep", "Okt 14", "15-19", "20+"],
    ["0", "04-Jan", "May-09", "Oct-14", "15-19", "20+"],
    [0, datetime(2024, 4, 1), datetime(2024, 9, 5), datetime(2014, 10, 1), "15-19", "20+"],
]
WORDS = [
    ("Age", "Year", "Sex", "Female", "Male", "Total"),
    ("Altersgruppe", "Jahr", "Geschlecht", "weiblich", "männlich", "Insgesamt"),
    ("age group", "year", "sex", "women", "men", "total"),
    ("Alter", "Jahr", "Geschlecht", "Frauen", "Männer", "Summe"),
]


@st.composite
def files(draw):
    """The bytes of a file, and the table in it."""
    values = np.array(draw(st.lists(st.integers(1, 10**9), min_size=24, max_size=24))) / 100
    values = values.reshape(2, 6, 2)  # [year, age, sex]
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    age, year, sex, *sexes, total = map(case, draw(st.sampled_from(WORDS)))
    ages, years = draw(st.sampled_from(AGES)), [2019, 2020]
    as_workbook, totals, merged = (draw(st.booleans()) for _ in range(3))
    if totals:
        ages, values = [*ages, total], np.concatenate([values, values.sum(1, keepdims=True)], 1)
    cells = [(t, x) for t in range(2) for x in range(len(ages))]

    shape = draw(st.sampled_from(["by sex", "long", "two rows", "ages across", "blocks"]))
    if shape == "by sex":
        rows = [[year, age, *sexes]]
        rows += [["" if x and merged else years[t], ages[x], *values[t, x]] for t, x in cells]
    elif shape == "long":
        rows = [[sex, age, year, "value"]]
        rows += [[sexes[s], ages[x], years[t], values[t, x, s]] for s in (1, 0) for t, x in cells]
    elif shape == "two rows":
        rows = [[age, 2019, "" if merged else 2019, 2020, "" if merged else 2020], ["", *sexes * 2]]
        rows += [[label, *values[:, x].ravel()] for x, label in enumerate(ages)]
    elif shape == "ages across":
        rows = [[year, sex, *ages]]
        rows += [[years[t], sexes[s], *values[t, :, s]] for t in range(2) for s in range(2)]
    else:
        rows = [[age, *sexes]]
        for t, x in cells:
            rows += [[years[t]]] * (x == 0) + [[ages[x], *values[t, x]]]
    if draw(st.booleans()):
        rows = [
            ["Table 3: People by age, 2019; provisional"],
            *[[]] * draw(st.integers(0, 2)),
            *rows,
        ]
    if draw(st.booleans()):
        rows.insert(len(rows) - 2, [])
        rows += [[], ["1) Estimated, in part."], ["Source: made up, 2024"]]

    index = pd.MultiIndex.from_product([years, STARTS], names=["year", "age"])
    table = pd.DataFrame(values[:, :6].reshape(12, 2), index, ["female", "male"])
    if as_workbook:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(content := io.BytesIO())
        return content.getvalue(), table

    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    decimal = draw(st.sampled_from(".,"))
    marks = ["", ".,".replace(decimal, ""), "'", "’", " ", "\xa0"]
    between = draw(st.sampled_from(marks + ["\u2009", "\u202f"] * (encoding != "cp1252")))

    def text(cell):
        if isinstance(cell, float):
            return f"{cell:,.2f}".translate({ord(","): between, ord("."): decimal})
        return f"{cell:%d.%m.%Y}" if isinstance(cell, datetime) else cell

    width = max(map(len, rows)) * draw(st.booleans())
    writer = csv.writer(content := io.StringIO(), delimiter=draw(st.sampled_from(",;\t")))
    writer.writerows([*map(text, row), *[""] * (width - len(row))] for row in rows)
    return content.getvalue().encode(encoding), table


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "table"


@settings(max_examples=250)
@given(files())
def test_an_untidy_file_gives_the_numbers_of_a_clean_one(path, file):
    path.write_bytes(file[0])
    pd.testing.assert_frame_equal(dl.read_table(path), file[1], rtol=1e-12)


@settings(max_examples=250)
@given(files(), st.data())
def test_a_damaged_file_gives_a_table_or_our_own_error(path, file, data):
    content = file[0]
    for _ in range(data.draw(st.integers(1, 3))):
        # A workbook holds the time, so its length must not decide what is drawn.
        start = data.draw(st.integers(0, 10_000)) % (len(content) + 1)
        junk = data.draw(
            st.sampled_from([b"", b"\n", b'"', b";", b",", b"7"]) | st.binary(max_size=4)
        )
        content = (
            content[:start]
            + junk
            + content[start + data.draw(st.sampled_from([0, 1, 9, 99, 9999])) :]
        )
    path.write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            table = dl.read_table(path)
        except ValueError as error:
            assert type(error) is ValueError and re.match(
                r"table(, sheet '.*')?[: ]|The workbook", str(error)
            )
            # All of ours begin like this, and none of pandas' or Python's does.
            assert re.search(
                r": (It |Cells? |Row |Column |No |Another )|^table |workbook", str(error)
            )
        else:
            assert table.index.is_unique and set(map(str, table.dtypes)) == {"float64"}


def test_ages_along_the_header_that_became_dates_are_not_years(path):
    path.write_text("Jahr;0;01.04.2024;05.09.2024;01.10.2014;15-19;20+\n2019;1;2;3;4;5;6\n")
    found = dl.read_table(path).iloc[:, 0].to_dict()
    assert found == {(2019, age): n for n, age in enumerate(STARTS, 1)}
