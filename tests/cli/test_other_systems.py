"""What the commands do where the system differs from a plain Debian."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import click
import pytest

from demolib.classroom.folder import Course
from demolib.classroom.gradebook import open_gradebook
from demolib.classroom.running import sandbox
from demolib.cli.shared import plain_errors
from demolib.course import lab


@pytest.mark.parametrize(("encoding", "shown"), [("", "ş".encode()), ("cp1252", rb"\u015f")])
def test_piped_output_can_hold_any_letter(tmp_path, encoding, shown):
    code = (
        "import sys; sys.stdout.reconfigure(encoding='cp1252'); import demolib.cli as c; c.main()"
    )
    command = [sys.executable, "-c", code, "start", tmp_path / "Ayşe", "--copy-only"]
    assert shown in subprocess.check_output(
        command, env=os.environ | {"PYTHONIOENCODING": encoding}
    )


@pytest.mark.parametrize("name", ["grades.xlsx", "grades.csv", "summary.html"])
def test_excel_is_blamed_only_for_tables(name):
    with pytest.raises(click.ClickException, match=name) as refusal, plain_errors():
        raise PermissionError(13, "Access is denied", name)
    assert ("open in Excel" in refusal.value.message) == name.startswith("grades")


def test_the_programs_of_this_python_come_first_even_in_a_folder_of_their_own(monkeypatch):
    monkeypatch.setattr(os, "environ", {"PATH": "other"})
    monkeypatch.setattr(lab.sysconfig, "get_path", {"scripts": "Scripts"}.get)
    lab.prefer_this_python()
    assert os.get_exec_path()[1:] == ["Scripts", "other"]


def test_a_new_gradebook_needs_no_program_and_has_nbgraders_version(tmp_path, monkeypatch):
    heads = subprocess.check_output([sys.executable, "-m", "nbgrader.dbutil", "heads"], text=True)
    monkeypatch.setenv("PATH", "")
    open_gradebook(Course(tmp_path)).close()
    with closing(sqlite3.connect(tmp_path / "gradebook.db")) as book:
        assert book.execute("SELECT * FROM alembic_version").fetchall() == [(heads.split()[0],)]


@pytest.mark.skipif(sys.platform != "linux", reason="bubblewrap exists on Linux only")
@pytest.mark.parametrize(
    ("complaint", "place", "ending"),
    [
        ("bwrap: setting up uid map: Permission denied", "ubuntu", "bwrap-userns-restrict"),
        ("bwrap: No permissions to create new namespace", "docker", "systempaths=unconfined"),
        ("bwrap: No permissions to create new namespace", "other", "to allow them."),
        ("ImportError: no numpy", "ubuntu", "no numpy"),
    ],
)
def test_a_blocked_sandbox_comes_with_its_remedy(tmp_path, monkeypatch, complaint, place, ending):
    (tmp_path / "bwrap").write_text(f"#!/bin/sh\necho '{complaint}' >&2\nexit 1\n")
    (tmp_path / "bwrap").chmod(0o755)
    (tmp_path / place).write_text("1\n")
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(sandbox, "_APPARMOR", tmp_path / "ubuntu")
    monkeypatch.setattr(sandbox, "_CONTAINER_MARKS", [tmp_path / "docker"])
    reason = sandbox.why_no_sandbox()
    assert complaint in reason and reason.endswith(ending)
