import subprocess
import sys
from inspect import isclass, signature
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import toy_parts
from openpyxl import load_workbook

import demolib as dl
from demolib.derived.labour import Participation
from demolib.projection.targets import Target

M = dl.model_life_table(70, "female")["mx"]
TABLE, F = dl.life_table(M), pd.Series({20: 0.1, 25: 0.2, 30: 0.1})
TOY = dl.Demography(**toy_parts(years=range(2000, 2002)))
TOTALS = pd.Series({1950: 10, 1960: 20, 1970: 33, 1980: 42, 1990: 47})
PARTS = ["summary", "balance", "population", "mortality", "fertility", "migration", "fathers"]
OBJECTS = [
    (TOY, PARTS),
    (Target(2.1, TOY), ["summary", *(f"projection {part}" for part in PARTS)]),
    (Participation(F, F, F), ["coefficients", "potential", "reserve"]),
    (dl.lee_carter(dl.example("usa_mortality")["male"]), ["summary", "ax", "bx", "kt"]),
    (dl.stable_population(F, TABLE), ["summary", "structure"]),
    (dl.gompertz(M), ["result"]),
    (dl.fit_brass(TABLE, TABLE), ["result"]),
    (dl.exponential_growth(TOTALS), ["result"]),
    (dl.logistic_growth(TOTALS), ["result"]),
    (dl.random_walk(pd.Series({2000: 1, 2001: 3, 2002: 4})), ["result"]),
    (dl.Resampling(), ["result"]),
    (dl.LippsBetz(), ["result"]),
]


@pytest.fixture
def written(tmp_path):
    return lambda result: load_workbook(dl.write_excel(tmp_path / "result.xlsx", result))


def test_a_table_is_tidy_and_keeps_its_digits(written):
    table = dl.life_table(TOY.mortality["female"])
    sheet = written(table).active
    headings, *rows = sheet.values
    assert headings == ("year", "age", *table)
    np.testing.assert_allclose(np.array(rows, dtype=float), table.reset_index(), rtol=1e-15)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:L163")
    assert sheet["A1"].font.bold and not sheet.merged_cells.ranges
    assert [sheet[at].number_format for at in ("A2", "H2", "L2")] == [
        "General",
        "#,##0",
        "#,##0.00",
    ]


@pytest.mark.parametrize(("result", "sheets"), OBJECTS, ids=lambda part: type(part).__name__)
def test_result_objects(written, result, sheets):
    book = written(result)
    assert book.sheetnames == sheets
    assert all(sheet.max_row > 1 for sheet in book)


def test_no_kind_of_result_is_left_out():
    public = [getattr(dl, name) for name in dl.__all__]
    kinds = {one if isclass(one) else signature(one).return_annotation for one in public}
    own = {kind for kind in kinds if isclass(kind) and kind.__module__.startswith("demolib")}
    assert own == {type(result) for result, _ in OBJECTS} | {dl.Forecast}


def test_a_forecast_gives_quantiles(written, germany):
    runs = dl.forecast(germany, until=2023, paths=3, seed=1)
    headings, *_, last = written(runs)["tfr"].values
    assert headings == ("year", "quantile 0.05", "quantile 0.5", "quantile 0.95")
    assert last == pytest.approx((2023, *runs.quantiles("tfr").loc[2023]), rel=1e-15)


@pytest.mark.parametrize(
    ("result", "rows"),
    [
        (np.float64(1.5), [("name", "value"), ("result", 1.5)]),
        ("rough", [("name", "value"), ("result", "rough")]),
        ({"a": 1, "b": np.nan}, [("name", "value"), ("a", 1), ("b", None)]),
        (np.array([[1, 2]]), [("label", "0", "1"), (0, 1, 2)]),
        (pd.Series([pd.NA, 2], dtype="Int64"), [("label", "value"), (0, None), (1, 2)]),
        (pd.Series([-np.inf, np.nan], name="x"), [("label", "x"), (0, "-inf"), (1, None)]),
        (pd.Series(["a\x00b"], pd.Index([5], name="x"), name="x"), [("x", "x (2)"), (5, "a b")]),
        (pd.DataFrame(columns=["x"]), [("label", "x")]),
    ],
)
def test_odd_values(written, result, rows):
    assert list(written(result).active.values) == rows


def test_two_levels_of_columns_make_one_heading(written):
    matrix = dl.leslie_matrix(F, {"female": TABLE, "male": TABLE})
    assert next(written(matrix).active.values)[:3] == ("sex", "age", "female age 0")


def test_text_stays_text(written):
    sheet = written(pd.DataFrame({"=A1": ["=1+1"]}, ["#REF!"])).active
    assert {cell.data_type for row in sheet for cell in row} == {"s"}


def test_names_of_sheets_are_made_legal(written):
    names = ["a/b", "A:B", "x" * 40, "x" * 41, "'", "History", 2020]
    legal = ["a_b", "A_B (2)", "x" * 31, "x" * 27 + " (2)", "result", "History_", "2020"]
    assert written(dict.fromkeys(names, F)).sheetnames == legal


@pytest.mark.parametrize(
    ("name", "result", "message"),
    [
        ("a.xlsx", pd.Series(np.zeros(1_048_576)), "fewer years"),
        ("a.xlsx", pd.DataFrame(np.zeros((1, 16_384))), "table.T"),
        ("a.xlsx", {"a": F, "b": "x" * 40_000}, "Shorten it"),
        ("a.xlsx", {}, "empty"),
        ("a.xlsx", [TABLE, TABLE], "name several"),
        ("a.xlsx", dl.life_table, "Call it first"),
        ("a.csv", F, "must end in .xlsx"),
        ("missing/a.xlsx", F, "no folder"),
        ("", F, "is a folder"),
    ],
    ids=range(9),
)
def test_refusals_leave_no_file(tmp_path, name, result, message):
    with pytest.raises(ValueError, match=message):
        dl.write_excel(tmp_path / name, result)
    assert not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_on_request(tmp_path):
    path = tmp_path / "a.xlsx"
    path.write_text("my edits")
    assert dl.write_excel(path, F).name == "a_2.xlsx"
    assert dl.write_formulas(path, dl.tfr, F).name == "a_3.xlsx"
    assert path.read_text() == "my edits"
    assert dl.write_formulas(path, dl.tfr, F, overwrite=True) == path
    assert load_workbook(path).sheetnames == ["TFR"]
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("mark", ["~$a.xlsx", ".~lock.a.xlsx#"])
def test_an_open_file_is_not_replaced(tmp_path, mark):
    (tmp_path / "a.xlsx").touch()
    (tmp_path / mark).touch()
    with pytest.raises(ValueError, match="open in Excel"):
        dl.write_excel(tmp_path / "a.xlsx", F, overwrite=True)


@pytest.mark.parametrize("overwrite", [True, False])
def test_a_failed_save_leaves_the_folder_as_it_was(tmp_path, monkeypatch, overwrite):
    def locked(*_):
        raise PermissionError

    (tmp_path / "a.xlsx").write_text("my edits")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ValueError, match="close it"):
        dl.write_excel(tmp_path / "a.xlsx", F, overwrite=overwrite)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["my edits"]


def test_importing_demolib_does_not_load_openpyxl():
    code = "import sys, demolib; assert 'openpyxl' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
