import nbformat
import pytest
from lecturer import demolib
from nbformat.v4 import new_output

from demolib.course import progress, workbook
from demolib.course.tasks import TASKS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    workbook.copy_workbook(tmp_path)
    monkeypatch.chdir(tmp_path / "notebooks")
    return tmp_path


def save(folder, verdicts):
    for task, status in verdicts.items():
        path = folder / "exercises" / task[:2] / f"{task[:2]}_sheet.ipynb"
        sheet = nbformat.read(path, 4)
        cell = next(cell for cell in sheet.cells if f'check("{task}"' in cell.source)
        cell.outputs = [new_output("display_data", {"text/plain": f"Task {task}, {status}. So."})]
        nbformat.write(sheet, path)


def test_progress_names_what_is_solved_and_what_is_next(folder, capsys):
    def shown():
        progress()
        return capsys.readouterr().out

    assert f"0 of {len(TASKS)} tasks.**\nNext: [lesson 00](00_spreadsheet" in shown()
    assert "and [lesson 00b](00b_" in shown()
    save(folder, {"03.1": "right", "03.2": "not yet"})
    (folder / "exercises/00/00_sheet.ipynb").write_text("damaged")
    text = shown()
    assert "task 03.2 on [sheet 03](../exercises/03/03_sheet.ipynb)" in text
    assert "| 1 of 6 | 03.1&nbsp;✓ &emsp; 03.2&nbsp;✗ &emsp; 03.3&nbsp;·" in text
    save(folder, {task: "right" for task in TASKS if task.startswith("03")})
    demolib("start", folder, "--copy-only", "--fresh", "03_sheet", "--fresh", "00_sheet")
    assert "solved 6 of" in (text := shown()) and "Next: [lesson 04]" in text
    save(folder, dict.fromkeys(TASKS, "right"))
    assert "That is all of them" in shown()


def test_a_fresh_copy_keeps_hers_beside_it(folder):
    lesson = folder / "notebooks/07_life_table.ipynb"
    original = lesson.read_bytes()
    assert "Yours" not in demolib("start", folder, "--copy-only", "--fresh=7")
    for work, name in (("first", "07_life_table_mine"), ("second", "07_life_table_mine_2")):
        lesson.write_text(work)
        assert f"Yours is now {name}.ipynb" in demolib("start", folder, "--copy-only", "--fresh=07")
        assert (lesson.read_bytes(), lesson.with_stem(name).read_text()) == (original, work)
    assert "no notebook '../x'" in demolib("start", folder, "--fresh=../x", code=1)
    assert workbook.find_notebook("8b") == "notebooks/08b_model_life_tables.ipynb"
    assert workbook.find_notebook("8") == "notebooks/08_mortality_models.ipynb"
    assert workbook.find_notebook("solutions/07") == "solutions/07/07_sheet.ipynb"


def test_a_newer_version_is_announced_and_brought_only_on_request(folder, monkeypatch):
    name, newer = "notebooks/glossary.ipynb", folder / "newer"
    newer.write_text("newer")
    update = workbook.originals() | {name: newer}
    monkeypatch.setattr(workbook, "originals", lambda: update)
    assert f"--fresh {name}" in demolib("start", folder, "--copy-only")
    assert (folder / name).read_text("utf-8") != "newer"
    assert "newer versions" not in demolib("start", folder, "--copy-only", "--fresh", name)
    assert (folder / name).read_text("utf-8") == "newer"
