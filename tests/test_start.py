"""The decisions of start.py, and the starters. Its real install is what `.ci/run` begins with."""

import importlib.util
import os
import shutil
import sqlite3
import subprocess
import sys
import venv
from contextlib import closing
from pathlib import Path

import pytest
from helpers import ROOT

OFFLINE = """WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError(...)'
ERROR: No matching distribution found for hatchling>=1.27"""
HALF_DONE = "Installing collected packages: numpy\nOSError: [Errno 28] No space left on device"
posix = pytest.mark.skipif(os.name == "nt", reason="needs a shell")


def load(folder):
    spec = importlib.util.spec_from_file_location("start", folder / "start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    return script


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    clone = tmp_path / "Köln Łódź 東京 {it's}"
    clone.mkdir()
    for name in ("start.py", "pyproject.toml", "start-mac.command"):
        shutil.copy(ROOT / name, clone)
    return clone


@pytest.fixture
def start(clone, monkeypatch):
    """A copy of the script, which notes what it would install and run."""
    script = load(clone)
    script.failure = None

    def step(_, command):
        if "venv" in command:
            venv.create(script.ENVIRONMENT, symlinks=os.name != "nt")
            script.done.append("venv")
            return
        if script.failure:
            raise script.failure
        assert "--only-binary=:all:" in command
        (site,) = script.ENVIRONMENT.glob("[Ll]ib/**/site-packages")
        (site / "_editable_impl_demolib.pth").write_bytes(bytes(clone))
        script.done.append(f"pip {command[-1]}")

    def launch(command):
        script.done.append(" ".join(command[2:]))
        raise SystemExit(0)

    def main(*arguments):
        script.done = []
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ending:
            patch.setattr(subprocess, "Popen", launch)
            patch.setattr(os, "execv", lambda _, command: launch(command))
            patch.setattr(os, "environ", dict(os.environ))
            patch.chdir(clone)
            script.main(list(arguments))
        return script.done if ending.value.code == 0 else ending.value.code

    script.step, script.run = step, main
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


@pytest.mark.parametrize("interrupted", [False, True])
@pytest.mark.parametrize("installed_before", [False, True])
def test_half_an_install_is_done_again_from_the_start(start, interrupted, installed_before):
    if installed_before:
        start.run()
    start.failure = KeyboardInterrupt() if interrupted else start.Failed(HALF_DONE)
    assert "did not finish" in start.run("test")
    (leftover := start.PYTHON.with_name("half")).touch()
    start.failure = None
    assert start.run() == ["venv", "pip .", "demolib start"]
    assert not leftover.exists()


def test_a_download_that_fails_leaves_a_working_environment_alone(start):
    start.run()
    start.failure = start.Failed(OFFLINE)
    assert "internet connection" in start.run("book", "site")
    assert start.run() == ["demolib start"]


def test_changed_dependencies_are_added_and_a_lost_python_brings_a_new_install(start):
    start.run()
    (start.HERE / "pyproject.toml").write_text("changed")
    assert start.run() == ["pip .", "demolib start"]
    start.PYTHON.unlink()
    assert start.run()[0] == "venv"


def test_a_clone_that_has_moved_counts_as_not_installed(start, clone):
    start.run()
    assert load(clone).finished()
    assert not load(clone.rename(clone.with_name("moved"))).finished()


def test_a_second_window_does_not_install_at_the_same_time(start):
    start.ENVIRONMENT.mkdir(parents=True)
    with closing(sqlite3.connect(start.ENVIRONMENT / "lock")) as first:
        first.execute("BEGIN EXCLUSIVE")
        assert "Another window" in start.run()
    assert start.run()[0] == "venv"


def test_edits_take_effect_in_any_folder_without_a_pth_file(start, clone, tmp_path):
    start.run()
    assert list(start.ENVIRONMENT.rglob("*.pth")) == []
    (clone / "demolib").mkdir()
    (clone / "demolib/__main__.py").write_text("from demolib import word; print(word)")
    for word in ("first", "edited"):
        (clone / "demolib/__init__.py").write_text(f"word = {word!r}")
        said = subprocess.check_output([start.PYTHON, "-I", "-m", "demolib"], cwd=tmp_path)
        assert said.decode().strip() == word


@pytest.mark.parametrize("system", ["linux", "win32", "darwin"])
def test_only_on_linux_is_the_environment_in_the_clone(clone, monkeypatch, system):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        environment = load(clone).ENVIRONMENT
    if system == "linux":
        assert environment == clone / ".venv-demolib"
    else:
        assert environment.parent == Path.home() / ".venv-demolib"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (OFFLINE, "internet connection"),
        (f"[SSL: CERTIFICATE_VERIFY_FAILED]\n{OFFLINE}", "certificate"),
        (HALF_DONE, "disk is full"),
        ("ERROR: No matching distribution found for numpy>=2.0", "no ready-made version"),
        ("not created successfully because ensurepip is not\navailable.", "python3-venv"),
        ("HINT: this system does not have Windows Long Path support enabled.", "too long"),
        ("OSError: [WinError 5] Zugriff verweigert", "may not be written"),
        ("Something unheard of", "lines above"),
    ],
)
def test_a_failure_names_its_cause_and_quotes_the_last_line(start, output, cause):
    start.failure = start.Failed(output)
    said = start.run()
    assert cause in said and output.splitlines()[-1] in said
    assert ("internet" in said) == (output == OFFLINE)


def test_a_step_shows_dots_until_it_ends_and_keeps_the_output(clone, monkeypatch, capsys):
    script, waits, communicate = load(clone), iter([True, True]), subprocess.Popen.communicate

    def slowly(process, timeout):
        if next(waits, False):
            raise subprocess.TimeoutExpired("pip", timeout)
        return communicate(process)

    monkeypatch.setattr(subprocess.Popen, "communicate", slowly)
    with pytest.raises(script.Failed, match="Łódź"):
        script.step("Fetching", [sys.executable, "-c", "raise SystemExit('Łódź')"])
    assert capsys.readouterr().err == "Fetching .. failed.\n"


def test_an_old_python_or_a_lone_start_py_gets_a_plain_message(start, monkeypatch):
    (start.HERE / "pyproject.toml").unlink()
    assert "Unpack the whole zip" in start.run()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9))
        said = start.run()
    assert "3.11 or later" in said and "python.org" in said


@posix
def test_the_macs_starter_passes_over_an_old_python_and_says_where_to_get_one(clone, tmp_path):
    def double_click():
        command = [clone / "start-mac.command", "a b"]
        return subprocess.run(command, env={"PATH": str(programs)}, capture_output=True, text=True)

    (clone / "start.py").write_text("import sys; print(sys.argv[1:])")
    (programs := tmp_path / "bin").mkdir()
    (programs / "dirname").symlink_to(shutil.which("dirname"))
    (programs / "python3").symlink_to(shutil.which("false"))
    without = double_click()
    assert without.returncode == 1 and "python.org/downloads" in without.stdout
    (programs / "python3.12").symlink_to(Path(sys.executable).resolve())
    assert double_click().stdout == "['a b']\n"


def test_the_windows_starter_has_windows_line_endings():
    text = (ROOT / "start-windows.bat").read_bytes()
    assert text.isascii() and text.count(b"\n") == text.count(b"\r\n") > 0
