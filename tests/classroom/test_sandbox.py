"""What a submission can reach, tried on a course and a loopback server of the test's own."""

import os
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from textwrap import indent
from types import SimpleNamespace

import psutil
import pytest
from helpers import ROOT
from lecturer import Work, demolib, new_course
from nbformat.v4 import new_code_cell, new_notebook

from demolib.classroom import grade
from demolib.classroom.running import stopwatch
from demolib.classroom.running.execute import Limits, Runner
from demolib.classroom.running.stopwatch import Stopwatch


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
    cells, generous = ("import time\ntime.sleep(599)", "1 + 1"), Limits(seconds=600)
    monkeypatch.setattr("demolib.classroom.running.execute.CELLS_IN_A_SHEET", 0.5 / 600)
    assert "sheet ran out of time" in run(None, *cells, limits=generous)[-1].stopped


def test_a_function_that_hung_once_gets_less_time_but_may_still_work(monkeypatch):
    """The stopwatch here moves only while `wait` or a cell holds a file with the seconds."""

    def look(clock, family):
        clock._last = time.monotonic()
        with suppress(psutil.Error, ValueError):
            for file in (Path(f.path) for process in family for f in process.open_files()):
                if file.name.startswith("seconds"):
                    steps[file] = steps.get(file, 0) + 1
                    clock.used += float(file.name.split("-")[1]) / 10
                    if steps[file] == 10:
                        file.unlink()

    steps = {}
    monkeypatch.setattr(Stopwatch, "look", look)
    hold = (
        "with open(f'seconds-{seconds}-', 'w') as file:\n"
        "    while os.path.exists(file.name):\n        time.sleep(0.01)\n"
    )
    define = f"import os, time\ndef wait(seconds):\n{indent(hold, '    ')}    return 1"
    cells = ["wait(6000)", "wait(590)", "wait(40)", f"seconds = 591\n{hold}"]
    _, hung, again, quick, other = run(None, define, *cells, limits=Limits(600))
    assert hung.stopped and again.stopped
    assert (quick.value, other.stopped) == ("1", "")


class Process:
    def __init__(self, computed, status):
        self.cpu_times, self.status = lambda: (computed, 0, 0, 0), lambda: status


@pytest.mark.parametrize(
    ("passed", "computed", "status", "used"),
    [
        (0.1, 0.1, "running", 0.1),
        (0.1, 0.4, "running", 0.1),  # on four cores
        (0.1, 0.01, "running", 0.01),  # on a busy computer
        (0.1, 0, "sleeping", 0.1),  # time.sleep
        (0.1, 0, "stopped", 0),
        (0.1, 0, "disk-sleep", 0),
        (40, 0.2, "sleeping", 0.5),  # she finished while the grader was paused
        (40, 0, "running", 0),  # the laptop was closed
        (40, 40, "running", 40),  # her loop went on while the grader was paused
    ],
)
def test_the_stopwatch_counts_only_her_time(monkeypatch, passed, computed, status, used):
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(monotonic=lambda: 0))
    clock = Stopwatch()
    stopwatch.time.monotonic = lambda: passed
    clock.look([Process(0, "sleeping"), Process(computed, status)])
    assert clock.used == pytest.approx(used)


@pytest.mark.skipif(os.name == "nt", reason="needs a signal that pauses")
def test_a_pause_that_is_longer_than_a_cells_time_costs_nothing():
    def resume():
        while not (paused := [p for p in psutil.Process().children() if p.status() == "stopped"]):
            time.sleep(0.05)
        time.sleep(4)
        paused[0].resume()

    threading.Thread(target=resume, daemon=True).start()
    pause = "import os, signal\nos.kill(os.getpid(), signal.SIGSTOP)\n1 + 1"
    (outcome,) = run(None, pause, limits=Limits(seconds=3))
    assert (outcome.value, outcome.stopped) == ("2", "")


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
