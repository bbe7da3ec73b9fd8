import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from helpers import ROOT

from demolib.cli import main
from demolib.course.workbook import FRONT_PAGE, RECORD, copy_workbook

LESSON, SHEET = "notebooks/07_life_table.ipynb", "exercises/07/07_sheet.ipynb"


def start(folder):
    return CliRunner().invoke(main, ["start", str(folder), "--copy-only"])


def test_a_second_start_keeps_edits_and_adds_only_what_is_missing(tmp_path):
    assert start(tmp_path).exit_code == 0
    (tmp_path / SHEET).write_text("my answers")
    (tmp_path / FRONT_PAGE).write_text("")
    (tmp_path / "notes.txt").write_text("my notes")
    (tmp_path / LESSON).unlink()
    files = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != RECORD]
    before = {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}

    assert "added: 1." in start(tmp_path).output
    assert before == {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}
    assert (tmp_path / LESSON).read_bytes() == (ROOT / LESSON).read_bytes()
    assert json.loads((tmp_path / RECORD).read_text())["format"] == 1


def test_an_interrupted_copy_leaves_no_half_file(tmp_path, monkeypatch):
    def interrupted(path, content):
        path.write_text("half")
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "write_bytes", interrupted)
        copy_workbook(tmp_path)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    assert SHEET in copy_workbook(tmp_path)


def test_a_damaged_record_is_no_obstacle_and_a_newer_one_is(tmp_path):
    (tmp_path / RECORD).write_text("{")
    assert start(tmp_path).exit_code == 0
    (tmp_path / RECORD).write_text('{"format": 2}')
    assert "newer demolib" in start(tmp_path).output


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").write_text("mine")
    result = start(tmp_path / "file" / "workbook")
    assert result.exit_code == 1
    assert result.output.startswith("Error: Cannot")
