import os
import re
import shlex
import shutil
import subprocess
import sys
import venv
import zipfile

import pandas as pd
import pytest
from helpers import ROOT, code_samples
from lecturer import demolib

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
        pytest.param(code, id=page.name) for page in PAGES for code in code_samples(page, language)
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
        sheet = (ROOT / "exercises/07/07_sheet.ipynb").read_text("utf-8")
        export.writestr("007/07_sheet.ipynb", sheet.replace("Double-click here and", "I"))


@pytest.mark.parametrize("code", samples("python"))
def test_python_samples_run(code, users_files):
    exec(code, {"dl": dl})


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_shell_samples_run(page, users_files, monkeypatch):
    """The samples that install something are run by the tests marked online."""
    for name in ("course.lab.open_lab", "classroom.formgrader.open_formgrader"):
        monkeypatch.setattr(f"demolib.{name}", lambda *_, **__: None)
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, ".")
    for block in code_samples(page, "sh"):
        for line in block.splitlines():
            command = shlex.split(line.replace("python start.py", "demolib"), comments=True)
            program, *words = command or [""]
            if words[:1] == ["download"] or "--annual" in words:  # these need the UN's server
                demolib(*words, "--help")
            elif program == "demolib":
                demolib(*(words or ["start"]))
            elif program == "python":  # the scripts download, so only their options are tried
                subprocess.run([sys.executable, ROOT / words[0], *words[1:], "--help"], check=True)


@pytest.mark.online
@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="the Danish data are a Debian package")
def test_the_sample_that_rebuilds_the_data_gives_the_bundled_bytes(tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    built = [*clone.glob("demolib/data/countries.[cn]*"), *clone.glob("demolib/data/tables/*.gz")]
    built += clone.glob("demolib/stochastic/*.csv")
    for path in built:
        path.unlink()
    venv.create(tmp_path / "venv", with_pip=True)
    (sample,) = code_samples(ROOT / "docs" / "data.md", "sh")
    search = {"PATH": os.pathsep.join([str(tmp_path / "venv" / "bin"), *os.get_exec_path()])}
    subprocess.run(["bash", "-ec", sample], cwd=clone, env=os.environ | search, check=True)
    assert len(built) == 10
    for path in built:
        assert path.read_bytes() == (ROOT / path.relative_to(clone)).read_bytes(), path.name
