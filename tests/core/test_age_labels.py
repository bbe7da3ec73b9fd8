"""A label means the same from a file as from a Series, in whatever way it is written."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import AGES, BIRTHS, E0, LABELS, MX, QX, TFR, by_sex, by_year
from matplotlib.figure import Figure

import demolib as dl

MIDDLE = ["20-24", "25-29", "30-34", "35-39"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "table"


@pytest.fixture(params=["Series", "file"])
def labelled(request, path):
    def labelled(values, labels):
        column = pd.Series(values, pd.Index(labels, name="age"), name="n")
        if request.param == "Series":
            return column
        column.to_csv(path)
        return dl.read_table(path)["n"]

    return labelled


@pytest.mark.parametrize(
    ("labels", "tfr", "first"),
    [
        (["Under 20", *MIDDLE, "40 and over"], 1.635, 15),
        (["19 and under", *MIDDLE, "over 39"], 1.635, 15),
        (["15-19", *MIDDLE, "40-49"], 1.71, 15),
        (["15-20", "20-25", "25-30", "30-35", "35-40", "40-45"], 1.635, 15),
        (["15-20", "20-25", "25-30", "30-35", "35-40", "40-50"], 1.71, 15),
        (["under 15", "15-19", *MIDDLE[:3], "35+"], 1.635, 10),
        (["0-19", *MIDDLE, "40-44"], 1.815, 0),  # a rate per woman aged 0 to 19
    ],
)
def test_the_groups_of_mothers(labelled, labels, tfr, first):
    rates = labelled(BIRTHS, labels)
    assert dl.tfr(rates) == pytest.approx(tfr)
    later = dl.fertility_path(rates, 2000, 2001, tfr=2).loc[2000]
    assert dl.tfr(later) == pytest.approx(tfr)
    built = dl.build_demography(by_year(by_sex(MX)), rates) if first else None
    if built:
        single = built.fertility.loc[2000, "female"]
        assert (single.sum(), single[single > 0].index[0]) == pytest.approx((tfr, first))


def test_a_bare_first_age_of_zero_is_said_to_be_wide():
    with pytest.warns(UserWarning, match="from birth to age 19"):
        dl.tfr(pd.Series(BIRTHS, [0, 20, 25, 30, 35, 40]))


@pytest.mark.parametrize("last", ["over 64", "over 65", "65 and over", "65+", "> 64", "über 64"])
def test_the_old_begin_at_65(labelled, last):
    people = labelled([10, 45, 5, 20], ["0-14", "15-59", "60-64", last])
    assert dl.old_age_ratio(people, limits=(15, 65)) == 40


def test_a_last_group_with_an_end_can_hold_the_median(labelled):
    assert dl.median_age(labelled([10, 10, 80], ["0-9", "10-19", "20-59"])) == 35


def test_a_table_cut_short_is_reported(labelled):
    cut = labelled(MX.loc[:75].tolist(), LABELS[:17])
    for call in (
        lambda: dl.life_expectancy(cut),
        lambda: dl.life_expectancy(MX.loc[:75]),
        lambda: dl.life_expectancy(labelled(MX.loc[:85].tolist(), LABELS[:19])),
        lambda: dl.life_expectancy(qx=labelled(QX.loc[:75].tolist(), LABELS[:17])),
        lambda: dl.build_demography(by_year(by_sex(cut)), pd.Series(BIRTHS, range(15, 45, 5))),
    ):
        with pytest.warns(UserWarning, match="cut short"):
            call()


def test_figures_place_groups_by_age():
    values = pd.Series([1, 2, 4, 5, 3], ["0", "1-4", "10-19", "20+", "5-9"])
    (line,) = dl.plot.lines(values, ax=Figure().subplots()).lines
    assert line.get_xydata().tolist() == [[0, 1], [1, 2], [5, 3], [10, 4], [20, 5]]
    bars = dl.plot.bars(values, ax=Figure().subplots())
    assert [bar.get_height() for bar in bars.patches] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("call", [dl.mean_age, dl.median_age, dl.to_single_ages])
def test_row_numbers_are_not_the_ages_of_people(call):
    people = pd.DataFrame({"age": range(0, 90, 5), "female": 10.0, "male": 10.0})
    with pytest.warns(UserWarning, match="row numbers"):
        call(people["female"])
    np.testing.assert_array_equal(call(people), call(people.set_index("age")))


# How to write: age, women, men; the first group, a closed one from a to b, and the last.
STYLES = [
    ("Age", "Women", "Men", "Under {z}", "{a}-{b}", "{a} and over"),
    ("age", "F", "M", "<{z}", "{a} to {b} years", "over {before}"),
    ("AGE", "FMLE", "MLE", "AGELT{z}", "YEARS{a}-{b}", "YEARS{a}PLUS"),
    ("age", "female", "male", "Y_LT{z}", "Y{a}-{b}", "Y_GE{a}"),
    ("Alter", "Frau", "Mann", "unter {z} Jahre", "{a} bis unter {z}", "{a} und älter"),
    ("Altersgruppe", "w", "m", "unter {z}", "{a} - {z}", "über {a}"),
    ("Âge", "Femmes", "Hommes", "Moins de {z} ans", "{a} à {b} ans", "{a} ans ou plus"),
    ("Edad", "M", "H", "Menos de {z} años", "De {a} a {b} años", "{a} y más años"),
    ("Età", "Femmine", "Maschi", "fino a {b} anni", "{a}-{b} anni", "{a} anni e più"),
    (
        "Leeftijd",
        "Vrouwen",
        "Mannen",
        "Jonger dan {z} jaar",
        "{a} tot {z} jaar",
        "{a} jaar of ouder",
    ),
    ("ålder", "kvinnor", "män", "-{b} år", "{a}-{b} år", "{a}+ år"),
]


def write(path, data, ages, values):
    """Women's values, and men's that are half as much again, in a drawn style and format."""
    age, women, men, first, closed, last = data.draw(st.sampled_from(STYLES))
    pairs = zip(ages, [*ages[1:], 0], strict=True)
    forms = [first, *[closed] * (len(ages) - 2), last]
    labels = [
        f.format(a=a, b=z - 1, z=z, before=a - 1) for f, (a, z) in zip(forms, pairs, strict=True)
    ]
    lines = list(zip(labels, values, 1.5 * np.array(values), strict=True))
    rows = {
        "wide": [[age, men, women], *([label, m, f] for label, f, m in lines)],
        "upside down": [[age, women, men], *map(list, lines[::-1])],
        "long": [["sex", age, "value"]]
        + [[sex, line[0], line[s]] for s, sex in ((2, men), (1, women)) for line in lines],
        "across": [["sex", *labels], [men, *(line[2] for line in lines)], [women, *values]],
    }[data.draw(st.sampled_from(["wide", "upside down", "long", "across"]))]
    if (mark := data.draw(st.sampled_from([".", ",", "xlsx"]))) == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        out = csv.writer(text := io.StringIO(), delimiter=";" if mark == "," else ",")
        out.writerows(
            [c if isinstance(c, str) else f"{c:.12f}".replace(".", mark) for c in row]
            for row in rows
        )
        path.write_text(
            text.getvalue(), data.draw(st.sampled_from(["utf-8", "cp1252"])), newline=""
        )
    return pd.Series(values, labels)


@settings(max_examples=300)
@given(st.data())
def test_one_table_gives_one_life_expectancy_and_one_tfr_however_it_is_written(path, data):
    as_series = write(path, data, AGES, MX.tolist())
    for rates in (dl.read_table(path)["female"], as_series):
        assert dl.life_expectancy(rates) == pytest.approx(E0, abs=0.05)
        assert dl.life_table(rates).index.tolist() == AGES
    as_series = write(path, data, list(range(15, 45, 5)), BIRTHS)
    for rates in (dl.read_table(path)["female"], as_series):
        assert dl.tfr(rates) == pytest.approx(TFR)
