"""LibreOffice recalculates each workbook, as written and with inputs changed."""

import os
import re
import shutil
import subprocess
from inspect import signature

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import demolib as dl
from demolib.files.excel.formulas import BUILDERS

WOMEN, INDIA = dl.example("denmark_women_2012").astype(float), dl.country("India")
M = WOMEN["deaths"] / WOMEN["exposure"]
Q = dl.life_table(M)["qx"]
F = INDIA.fertility.loc[2020, "female"]
F5 = pd.Series({15: 0.02, 20: 0.1, 25: 0.12, 30: 0.06, 35: 0.02, 40: 0.0})
TABLES = {s: dl.life_table(INDIA.mortality.loc[2020, s], sex=s) for s in ("female", "male")}
ABRIDGED = {"female": dl.life_table(M), "male": dl.life_table(1.4 * M)}
PEOPLE = dl.regroup(INDIA.population.loc[2020], range(0, 81, 5))
MOVES = pd.DataFrame({"female": [500.0, 9000, -40], "male": [400.0, -7000, 30]}, [0, 25, 80])
COUNTS = {"deaths": WOMEN["deaths"], "exposure": WOMEN["exposure"]}
STEPS = {"population": PEOPLE, "start": 2020, "until": 2060}


def but(values, changes):
    changed = values.copy()
    for label, value in changes.items():
        changed.loc[label] = value
    return changed


def table_case(options, argument, changes):
    """A life table, and the same with some cells of one column changed."""
    edits = {("Life table", argument, age): value for age, value in changes.items()}
    return dl.life_table, options, edits, {argument: but(options[argument], changes)}


# name: (method, arguments, cells to change, the arguments that change with them)
CASES = {
    "female": table_case({"mx": M, "sex": "female"}, "mx", {0: 0.05, 80: 0.6}),
    "male": table_case({"mx": but(M, {80: 0.6}), "sex": "male"}, "mx", {0: 0.2, 80: 0.1}),
    "both": table_case({"mx": M}, "mx", {0: 0.02, 1: 0.3, 75: 0.2, 85: 0.21}),
    "complete": table_case({"mx": TABLES["male"]["mx"], "sex": "male"}, "mx", {0: 1.5, 99: 1.2}),
    "from_20": table_case({"mx": M.loc[20:], "radix": 1}, "mx", {20: 0.0, 90: 0.4}),
    "one_row": table_case({"mx": M.loc[90:]}, "mx", {90: 0.5}),
    "own_ax": table_case({"mx": M, "ax": pd.Series({0: 0.2, 85: 2.4, 90: 9})}, "ax", {85: 2.0}),
    "zero_deaths": table_case(COUNTS | {"deaths": but(WOMEN["deaths"], {5: 0})}, "deaths", {0: 0}),
    "exposure": table_case(COUNTS | {"sex": "female"}, "exposure", {0: 1000}),
    "qx": table_case({"qx": Q}, "qx", {0: 0.07, 5: 0, 85: 0.9}),
    "qx_high": table_case({"qx": Q, "sex": "male", "ax": {90: 4}}, "qx", {0: 0.7, 1: 0.8}),
    "qx_own": table_case({"qx": Q, "ax": {0: 0.3, 85: 2.2, 90: 4}}, "qx", {0: 0.05, 85: 0.9}),
    "qx_last": (
        dl.life_table,
        {"qx": but(Q.loc[60:], {90: 0.6})},
        {("Open group", "A5"): 0.8, ("Life table", "A5"): 1000},
        {"qx": but(Q.loc[60:], {90: 0.8}), "radix": 1000},
    ),
    "direct": (
        dl.standardise_direct,
        {"rates": 1000 * M.loc[5:80], "standard": PEOPLE.loc[5:]},
        {("Standardisation", "rate", 80): 3, ("Standardisation", "standard", 5): 0},
        {"rates": but(1000 * M.loc[5:80], {80: 3}), "standard": but(PEOPLE.loc[5:], {5: 0})},
    ),
    "tfr": (
        dl.tfr,
        {"fertility": pd.Series({"30-39": 0.05, "20-29": 0.1, "40-44": 0.01})},
        {("TFR", "fx", 40): 0.03},
        {"fertility": pd.Series({"20-29": 0.1, "30-39": 0.05, "40-44": 0.03})},
    ),
    "nrr": (
        dl.nrr,
        {"fertility": F, "life_table": TABLES["female"]},
        {("NRR", "fx", 25): 0.3, ("NRR", "D5"): 120},
        {"fertility": but(F, {25: 0.3}), "sex_ratio_at_birth": 120},
    ),
    "nrr_groups": (
        dl.nrr,
        {"fertility": F5, "life_table": TABLES["female"], "sex_ratio_at_birth": 110},
        {("NRR", "fx", 40): 0.01},
        {"fertility": but(F5, {40: 0.01})},
    ),
    "projection": (
        dl.leslie_projection,
        STEPS | {"fertility": F, "life_table": TABLES},
        {("Women", "2020", 20): 0, ("Men", "migrants", 25): 1e6, ("Rates", "B5"): 115},
        {
            "population": but(PEOPLE, {(20, "female"): 0}),
            "migration": pd.DataFrame({"female": 0, "male": 1e6}, [25]),
            "sex_ratio_at_birth": 115,
        },
    ),
    "migrants": (
        dl.leslie_projection,
        STEPS | {"fertility": F5, "life_table": ABRIDGED, "migration": MOVES},
        {("Rates", "fx", 25): 0.2, ("Rates", "Lx, men", 75): 3e5},
        {
            "fertility": but(F5, {25: 0.2}),
            "life_table": ABRIDGED
            | {"male": but(ABRIDGED["male"][["lx", "Lx"]], {(75, "Lx"): 3e5})},
        },
    ),
}
IMPOSSIBLE = {
    "own_ax": ("Life table", "mx", 85, 0.9),
    "nrr": ("NRR", "Lx", 20, 2e5),
    "migrants": ("Women", "migrants", 40, -1e9),
}


def find(book, sheet, heading, age=None):
    sheet = book[sheet]
    if age is None:
        return sheet[heading]
    column = [cell.value for cell in sheet[8]].index(heading)
    return next(row[column] for row in sheet.iter_rows(min_row=9) if row[0].value == age)


def read(sheet):
    headings, *rows = sheet.iter_rows(min_row=8, values_only=True)
    return pd.DataFrame(rows, columns=headings).set_index(headings[0])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not (soffice := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no LibreOffice: install Calc")
    folder = tmp_path_factory.mktemp("workbooks")
    for name, (method, options, edits, _) in CASES.items():
        book = load_workbook(dl.write_formulas(folder / name, method, **options))
        for place, value in edits.items():
            cell = find(book, *place)
            assert cell.fill.fgColor.rgb.endswith("FFF6CC"), f"{place} is not marked as an input"
            cell.value = value
        book.save(folder / f"{name}_changed.xlsx")
        if name in IMPOSSIBLE:
            *place, value = IMPOSSIBLE[name]
            find(book, *place).value = value
            book.save(folder / f"{name}_impossible.xlsx")
    dl.write_excel(folder / "text", pd.Series(["=1+1", "#N/A"]))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "done"]
    command = [soffice, profile, *convert, *folder.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder


def assert_close(found, expected):
    np.testing.assert_allclose(np.asarray(found, dtype=float), expected, rtol=1e-9, atol=0)


@pytest.mark.parametrize("ending", ["", "_changed"])
@pytest.mark.parametrize("name", CASES)
def test_recalculates_to_the_values_of_the_library(folder, name, ending):
    method, options, _, changes = CASES[name]
    expected = method(**options | (changes if ending else {}))
    assert not ending or not np.allclose(expected, method(**options))
    book = load_workbook(folder / "done" / f"{name}{ending}.xlsx", data_only=True)
    if method is dl.life_table:
        found = read(book["Life table"]).assign(n=lambda t: [*t["n"].iloc[:-1], np.inf])
        assert_close(found[expected.columns], expected)
        assert_close(book["Life table"]["B5"].value, expected["ex"].iloc[0])
    elif method is dl.leslie_projection:
        for sex, sheet in (("female", "Women"), ("male", "Men")):
            assert_close(read(book[sheet]).iloc[:, 2:], expected[sex].unstack("year"))
        assert_close(read(book["Totals"])["total"], expected.sum(axis=1).groupby("year").sum())
    else:
        assert_close(book.active["A5"].value, expected)
    for sheet in book:
        assert not sheet["A6"].value
        assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "e"]


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_an_impossible_input_brings_a_warning(folder, name):
    book = load_workbook(folder / "done" / f"{name}_impossible.xlsx", data_only=True)
    assert re.search("above 1|below 0", book[IMPOSSIBLE[name][0]]["A6"].value)


def test_text_like_a_formula_is_not_calculated(folder):
    sheet = load_workbook(folder / "done" / "text.xlsx", data_only=True).active
    assert [(c.value, c.data_type) for c in sheet["B"][1:]] == [("=1+1", "s"), ("#N/A", "s")]


@pytest.mark.parametrize("name", ["exposure", "qx", "direct", "tfr", "nrr", "projection"])
def test_explains_itself_and_uses_only_common_functions(folder, name):
    common = {"IF", "SUM", "SUMPRODUCT", "AVERAGE", "COUNT", "MIN", "MAX", "EXP", "LN", "ROUND"}
    for sheet in load_workbook(folder / f"{name}.xlsx"):
        assert "Enable Editing" in sheet["A2"].value
        assert sheet["A3"].value.startswith(("Method: ", "Rules: "))
        assert [bool(c.value) for c in sheet[7]] == [bool(c.value) for c in sheet[8]]
        formulas = " ".join(c.value for row in sheet.iter_rows() for c in row if c.data_type == "f")
        assert set(re.findall(r"([A-Z.]+)\(", formulas)) <= common


@pytest.mark.parametrize("method", BUILDERS)
def test_no_argument_can_be_ignored(method):
    assert list(signature(BUILDERS[method]).parameters) == list(signature(method).parameters)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((dl.project, INDIA, 2050), {}, "Use dl.leslie_projection"),
        ((dl.whipple, M), {}, "Choose from dl.life_table"),
        ((TABLES["male"],), {}, "without brackets"),
        (("life_table", M), {}, "without brackets or quotes"),
        ((dl.life_table, INDIA.mortality["male"]), {}, "follows one year"),
        ((dl.tfr, {(2020, 20): 0.1, (2020, 25): 0.1}), {}, "follows one year"),
        ((dl.life_table, M), {"gender": "male"}, "do not fit dl.life_table"),
        ((dl.life_table, 1000 * M), {}, "per 1,000"),
    ],
)
def test_refuses_what_it_cannot_follow(tmp_path, arguments, options, message):
    with pytest.raises(ValueError, match=message):
        dl.write_formulas(tmp_path / "no.xlsx", *arguments, **options)
    assert not list(tmp_path.iterdir())
