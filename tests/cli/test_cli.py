import pandas as pd
import pytest
from click.testing import CliRunner

import demolib as dl
from demolib.cli import main


def kin(*arguments):
    return CliRunner().invoke(main, ["kin", *map(str, arguments)])


def test_kin_prints_and_writes_what_the_library_computes(tmp_path, germany):
    result = kin("deu", "--until", 2030, "--paths", 8, "--seed", 4, "--out", tmp_path / "new")
    assert result.exit_code == 0
    expected = dl.kin_forecast(dl.forecast(germany, 2030, paths=8, seed=4), years=range(2020, 2031))
    written = pd.read_csv(tmp_path / "new" / "kin-germany-2030.csv", index_col=[0, 1, 2, 3])
    assert written.index.equals(expected.index)
    assert abs(written.to_numpy() - expected.to_numpy()).max() < 1e-6
    low, median, high = expected.loc["grandchildren", "male", 2030, 70]
    (line,) = (line for line in result.output.splitlines() if "Grandchildren of a man" in line)
    assert line.endswith(f"{median:.2f}   {low:.2f} to {high:.2f}")
    assert (tmp_path / "new" / "kin-germany-2030.png").read_bytes().startswith(b"\x89PNG")


def test_kin_never_writes_over_another_file(tmp_path):
    mine = tmp_path / "kin-cote-d-ivoire-2022.csv"
    mine.write_text("my edits")
    for _ in range(2):
        assert kin("CIV", "--until", 2022, "--paths", 2, "--out", tmp_path).exit_code == 0
    assert mine.read_text() == "my edits"
    assert sorted(path.name[-11:] for path in tmp_path.iterdir()) == [
        "-2022_2.csv",
        "-2022_2.png",
        "re-2022.csv",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Germny"], "Did you mean 'Germany'"),
        (["Germany", "--until", 2010], "last observed year is 2020"),
        (["Germany", "--paths", 0], "paths must be"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(tmp_path, arguments, message):
    result = kin(*arguments, "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert message in result.output
    assert not list(tmp_path.iterdir())
