import re
import shlex
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from classroom import demolib
from helpers import ROOT

import demolib as dl

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_public_name_is_in_the_manual():
    manual = "".join(
        (ROOT / "docs" / name).read_text("utf-8") for name in ("reference.md", "library.md")
    )
    names = [*dl.__all__, *dl.plot.__all__, *dl.explore.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(]", manual)] == []


def test_every_function_in_the_glossary_exists():
    glossary = (ROOT / "notebooks" / "glossary.ipynb").read_text("utf-8")
    named = re.findall(r"`dl\.(plot\.)?(\w+)`", glossary)
    assert len(named) > 40
    assert [name for part, name in named if name not in (dl.plot if part else dl).__all__] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def samples(language):
    blocks = [
        pytest.param(code, id=page.name)
        for page in PAGES
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    ]
    return [block for block in blocks if "### BEGIN" not in block.values[0]]  # see test_formgrader


@pytest.fixture
def users_files(tmp_path, monkeypatch, germany):
    """The files that the samples name."""
    monkeypatch.chdir(tmp_path)
    germany.mortality.loc[1970:2010].to_csv("Mx_1x1.txt", sep=" ")
    germany.fertility.loc[1970:2010, "female"].rename("ASFR").to_csv("asfrRR.txt", sep=" ")
    pd.DataFrame({"id": ["007"]}).to_excel("class.xlsx", index=False)
    with zipfile.ZipFile("export-from-moodle.zip", "w") as export:
        export.write(ROOT / "exercises/07/07_sheet.ipynb", "007/07_sheet.ipynb")


@pytest.mark.parametrize("code", samples("python"))
def test_python_samples_run(code, users_files):
    exec(code, {"dl": dl})


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_shell_samples_run(page, users_files, monkeypatch):
    """Other tests run servers and build the book. Installs and new accounts are left out."""
    for name in ("open_lab", "open_formgrader"):
        monkeypatch.setattr(f"demolib.course.lab.{name}", lambda *_, **__: None)
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, ".")
    for block in re.findall(r"^```sh\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        for line in block.splitlines():
            command = shlex.split(line.replace("python start.py", "demolib"), comments=True)
            program, *words = command or [""]
            if program == "demolib":
                demolib(*(words or ["start"]), *["--help"] * (words[:1] == ["book"]))
            elif program == "python":  # the scripts download, so only their options are tried
                subprocess.run([sys.executable, ROOT / words[0], *words[1:], "--help"], check=True)
