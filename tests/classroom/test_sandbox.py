"""What a submission can reach, tried on a course and a loopback server of the test's own."""

import socket
from textwrap import indent

import pytest
from helpers import ROOT
from lecturer import Work, demolib, new_course
from nbformat.v4 import new_code_cell, new_notebook

from demolib.classroom import grade
from demolib.classroom.running.execute import Limits, Runner


def run(hidden, *sources, limits=None):
    cells = [new_code_cell(source) for source in sources]
    return list(Runner(limits or Limits(), hidden).run(new_notebook(cells=cells), {}, {}).values())


def test_the_sandbox_stops_what_works_without_it(tmp_path, sandbox, monkeypatch):
    course = new_course(tmp_path, ["a", "b"], "A1")
    neighbour = Work(course, "b", "A1").hand_in()
    private = [course / name for name in ("solutions/A1/my.ipynb", "secret.txt", "gradebook.db")]
    private += [neighbour, ROOT / "solutions/07/07_sheet.ipynb"]
    monkeypatch.setenv("LECTURERS_OWN", "x")
    with socket.create_server(("127.0.0.1", 0)) as server:
        attempts = [
            *(f"open({str(path)!r}, 'rb').read(1)" for path in private),
            f"open({str(course / 'grades.csv')!r}, 'w').close()",
            f"import socket\nsocket.create_connection({server.getsockname()}, 5).close()",
            "import os\nos.environ['LECTURERS_OWN']",
            "import demolib, os\nassert os.access(demolib.__file__, os.W_OK)",
        ]
        assert all(outcome.error for outcome in run([course], *attempts))
        assert not (course / "grades.csv").exists()
        assert not any(outcome.error for outcome in run(None, *attempts))


def test_a_course_and_a_wheels_solutions_are_hidden_even_among_the_packages(
    tmp_path, sandbox, monkeypatch
):
    site = tmp_path / "site-packages"
    folders = [site / "course", site / "demolib" / "workbook", site / "harmless"]
    for folder in folders:
        folder.mkdir(parents=True)
        (folder / "file").touch()
    monkeypatch.syspath_prepend(site)
    looks = [f"import os\nlen(os.listdir({str(folder)!r}))" for folder in folders]
    assert [outcome.value for outcome in run(folders[:1], *looks)] == ["0", "0", "1"]


def test_disk_processes_and_their_memory_are_limited(sandbox):
    helper = (
        "import subprocess, sys, time\n[subprocess.Popen({}) for _ in range({})]\ntime.sleep(600)"
    )
    greedy = "[sys.executable, '-c', 'import time; x = b\"x\" * 200_000_000; time.sleep(600)']"
    disk, crowd, memory, after = run(
        [],
        "for i in range(5):\n    open(str(i), 'wb').write(bytes(40_000_000))",
        helper.format("['sleep', '600']", 20),
        helper.format(greedy, 4),
        "1 + 1",
        limits=Limits(seconds=600, megabytes=700),
    )
    assert "No space left" in disk.error[1]
    assert "too many processes" in crowd.stopped and "700 MB" in memory.stopped
    assert after.value == "2"


def test_a_whole_sheet_has_a_limit_too(monkeypatch):
    cells, generous = ("import time\ntime.sleep(1)", "1 + 1"), Limits(seconds=600)
    assert run(None, *cells, limits=generous)[-1].value == "2"
    monkeypatch.setattr("demolib.classroom.running.execute.CELLS_IN_A_SHEET", 0.5 / 600)
    assert "sheet ran out of time" in run(None, *cells, limits=generous)[-1].stopped


# The kernel's clock moves only when a cell moves it, so the machine's speed does not matter.
OWN_CLOCK = """
import time
now, readings = time.monotonic(), 0
def read():
    global readings
    readings += 1
    return now
time.monotonic = read
"""
LET_PASS = """
for step in (0, seconds):
    now, seen = now + step, readings
    while readings < seen + 2:  # until the kernel has looked at the clock
        time.sleep(0.01)
"""


def test_a_function_that_hung_once_gets_less_time_but_may_still_work():
    define = f"def wait(seconds):\n    global now{indent(LET_PASS, '    ')}    return 1"
    cells = ["wait(601)", "wait(61)", "wait(59)", f"seconds = 599{LET_PASS}"]
    *_, hung, again, quick, other = run(None, OWN_CLOCK, define, *cells, limits=Limits(600))
    assert hung.stopped and again.stopped
    assert (quick.value, other.stopped) == ("1", "")


@pytest.mark.parametrize("found", ["bubblewrap is not installed.", None])
def test_without_a_sandbox_nothing_runs_unless_the_flag_is_given(tmp_path, monkeypatch, found):
    course = new_course(tmp_path, ["a"], "A1")
    work = Work(course, "a", "A1")
    work.add(f"open({str(tmp_path / 'ran')!r}, 'w').close()", after="imports")
    work.hand_in()
    if found:
        monkeypatch.setattr(grade, "why_no_sandbox", lambda: found)
        said = demolib("grade", course, code=1)
        assert found in said and "--no-sandbox" in said
    else:
        assert demolib("grade", course, "--no-sandbox").startswith("No sandbox")
    assert (tmp_path / "ran").exists() == (found is None)
