"""The decisions of start.py. Its real install is what `.ci/run` begins with."""

import importlib.util
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from helpers import ROOT


@pytest.fixture
def start(tmp_path, monkeypatch):
    """A copy of the script, which notes what it would install and run."""
    for name in ("start.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("start", tmp_path / "start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.failure = None

    def create(folder, clear, **_):
        assert clear
        script.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        script.PYTHON.touch()
        script.done.append("venv")

    def pip(command, **_):
        if script.failure:
            raise script.failure
        script.done.append(f"pip {command[-1]}")

    def launch(command):
        script.done.append(" ".join(command[2:]))
        raise SystemExit(0)

    def main(*arguments):
        script.done = []
        with pytest.raises(SystemExit) as ending:
            script.main(list(arguments))
        return script.done if ending.value.code == 0 else ending.value.code

    script.venv = SimpleNamespace(create=create)
    script.subprocess = SimpleNamespace(
        run=pip, Popen=launch, CalledProcessError=subprocess.CalledProcessError
    )
    monkeypatch.setattr(script.os, "execv", lambda _, command: launch(command))
    monkeypatch.setattr(script.os, "environ", dict(script.os.environ))
    monkeypatch.chdir(tmp_path)
    script.run = main
    return script


def test_it_installs_once_and_adds_the_test_tools_when_asked(start):
    assert start.run() == ["venv", "pip .", "demolib start"]
    assert start.run() == ["demolib start"]
    assert start.run("test", "-q") == ["pip .[test]", "pytest -n2 --dist=loadgroup -q"]
    assert start.run("test") == ["pytest -n2 --dist=loadgroup"]
    assert start.run("--fresh", "07") == ["demolib start --fresh 07"]
    assert start.run("kin", "Peru") == ["demolib kin Peru"]


def test_the_book_brings_its_extra_unless_the_test_tools_have(start):
    assert start.run("book", "site") == ["venv", "pip .[book]", "demolib book site"]
    assert start.run("book", "site") == ["demolib book site"]
    assert start.run() == ["demolib start"]
    assert start.run("test")[0] == "pip .[test]"
    assert start.run("book", "site") == ["demolib book site"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), subprocess.CalledProcessError(1, "pip")])
@pytest.mark.parametrize("installed_before", [False, True])
def test_an_interrupted_install_is_done_again_from_the_start(start, failure, installed_before):
    if installed_before:
        start.run()
    start.failure = failure
    assert "did not finish" in start.run("test")
    start.failure = None
    assert start.run() == ["venv", "pip .", "demolib start"]


def test_changed_dependencies_or_a_lost_python_bring_a_new_install(start):
    start.run()
    (start.HERE / "pyproject.toml").write_text("changed")
    assert start.run()[0] == "venv"
    start.PYTHON.unlink()
    assert start.run()[0] == "venv"
