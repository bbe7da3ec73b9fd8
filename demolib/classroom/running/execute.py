"""Running the cells of a sheet within limits.

A statement that hangs, or ends the process, must cost no more than its own task. So the sheet is
run again in a new process, and that cell then stops just before it.
"""

import io
import json
import queue
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from nbformat import NotebookNode

from demolib.classroom.running import sandbox
from demolib.classroom.running.stopwatch import Stopwatch
from demolib.classroom.sheet import is_test

CELLS_IN_A_SHEET = 10  # a sheet may take as long as so many cells
MOST_PROCESSES = 16
CHARACTERS = 20_000  # of the text that one cell prints
OUTPUT_BYTES = 10_000_000  # of all that a sheet shows
SECONDS_TO_START = 120
PATIENCE = 600  # seconds beyond its time, after which even a cell that uses none is ended
_TOO_LONG = "It took too long. Does a loop never end?"
_BASE64 = re.compile(r"[A-Za-z0-9+/=\n]+")


class Limits(NamedTuple):
    """The time allowed for one cell, and the memory for one submission."""

    seconds: float = 30
    megabytes: int = 2000


@dataclass
class Outcome:
    """What became of one cell. All of it comes from untrusted code."""

    text: str = ""
    images: list[str] = field(default_factory=list)
    value: str = ""
    error: tuple[str, str, int] | None = None  # kind, message, line
    verdict: tuple[str, str] | None = None  # of the last `check`: status, message
    expected: str = ""  # the right result for her own values, for the marker
    stopped: str = ""  # the limit that it broke, in words


class Interrupted(Exception):
    """The lecturer has stopped the run."""


class _Ended(Exception):
    """The process broke a limit or crashed. The message tells the student which."""


@dataclass
class Runner:
    """Runs sheets. `hidden` names folders to keep out of the sandbox; None means no sandbox."""

    limits: Limits
    hidden: Sequence[Path] | None
    stop: threading.Event = field(default_factory=threading.Event)

    def run(
        self, notebook: NotebookNode, own: Mapping[str, Any], files: Mapping[str, Path]
    ) -> dict[str, Outcome]:
        """The outcome of each code cell, by its id."""
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        settings = {"own": own, "characters": CHARACTERS}
        settings |= {"memory": self.limits.megabytes * 10**6}
        stops: dict[str, tuple[int, str]] = {}
        suspects: set[str] = set()  # her functions that have run out of time
        outcomes: dict[str, Outcome] = {}
        left = CELLS_IN_A_SHEET * self.limits.seconds
        for _ in range(len(cells) + 1):
            with self._started(files, settings) as kernel:
                began, room = kernel.clock.used, OUTPUT_BYTES
                for cell in cells:
                    statement, reason = stops.get(cell.id, (None, ""))
                    request = {"source": cell.source, "test": is_test(cell), "stop": statement}
                    try:
                        seconds = min(self.limits.seconds, left - kernel.clock.used + began)
                        outcome = kernel.ask(request, seconds, suspects)
                    except _Ended as ended:
                        stops[cell.id] = (kernel.statement, str(ended))
                        outcomes[cell.id] = Outcome(stopped=str(ended))
                        suspects |= kernel.running if str(ended) == _TOO_LONG else set()
                        break
                    if outcome.error and outcome.error[0] == "Stopped":
                        outcome.error, outcome.stopped = None, reason
                    room -= len(outcome.text) + len(outcome.value) + sum(map(len, outcome.images))
                    if room < 0:
                        outcome.text, outcome.images = "[The sheet has shown too much.]", []
                    outcomes[cell.id] = outcome
                else:
                    return outcomes
            if (left := left - (kernel.clock.used - began)) <= 0:
                break
        too_late = Outcome(stopped="It was not reached, because the sheet ran out of time.")
        return {cell.id: outcomes.get(cell.id, too_late) for cell in cells}

    @contextmanager
    def _started(self, files: Mapping[str, Path], settings: dict[str, Any]) -> Iterator["_Kernel"]:
        with sandbox.start_kernel(files, self.hidden) as process:
            kernel = _Kernel(process, self)
            try:
                try:
                    kernel.ask(settings, SECONDS_TO_START, set())
                except _Ended as ended:
                    kernel.kill()
                    said = process.stderr.read(10_000).decode(errors="replace").strip()[-300:]
                    raise ValueError(f"Python did not start for grading. {said or ended}") from None
                yield kernel
            finally:
                kernel.kill()


class _Kernel:
    """Sends cells to a kernel process and reads its replies, in threads, so it never blocks."""

    def __init__(self, process: Any, runner: Runner) -> None:
        self.process, self.runner, self.statement, self.running = process, runner, 0, set[str]()
        self.lines: queue.Queue[bytes] = queue.Queue(8)
        self.dead, self.clock = False, Stopwatch()
        threading.Thread(target=self._listen, daemon=True).start()

    def ask(self, request: dict[str, Any], seconds: float, suspects: set[str]) -> Outcome:
        """Run a cell. While one of the `suspects` is running, it gets a tenth of a cell's time."""
        limits, clock, self.statement, self.running = self.runner.limits, self.clock, 0, set()
        memory = f"It needed more than {limits.megabytes:,} MB of memory."
        self._check_limits(memory)
        began = since = clock.used
        patience = clock.watched + seconds + PATIENCE
        threading.Thread(target=self._send, args=[request], daemon=True).start()
        while clock.used - began < seconds and clock.used - since < limits.seconds / 10:
            if self.runner.stop.is_set():
                raise Interrupted
            self._check_limits(memory)
            if self.running.isdisjoint(suspects):
                since = clock.used
            try:
                reply = json.loads(self.lines.get(timeout=0.1))
                if "at" in reply:
                    self.statement = int(reply["at"])
                elif "running" in reply:
                    self.running = set(map(str, reply["running"][:20]))
                elif "limit" in reply:
                    raise _Ended(memory)
                else:
                    return Outcome() if "ready" in reply else _outcome(reply)
            except queue.Empty:
                pass
            except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
                raise _Ended("It made Python crash.") from None
            if clock.watched > patience:
                break
        raise _Ended(_TOO_LONG)

    def kill(self) -> None:
        self.dead = True
        for process in self._processes():
            with suppress(psutil.Error):
                process.kill()

    def _processes(self) -> list[psutil.Process]:
        try:
            parent = psutil.Process(self.process.pid)
            return [parent, *parent.children(recursive=True)]
        except psutil.Error:
            return []

    def _check_limits(self, too_much_memory: str) -> None:
        if not self.clock.is_due():
            return
        self.clock.look(family := self._processes())
        if len(family) > MOST_PROCESSES:
            self.statement = 0  # any statement of the cell may have started them
            raise _Ended("It started too many processes.")
        with suppress(psutil.Error):
            if sum(one.memory_info().rss for one in family) > self.runner.limits.megabytes * 10**6:
                self.statement = 0
                raise _Ended(too_much_memory)

    def _send(self, request: dict[str, Any]) -> None:
        line = json.dumps(request).encode() + b"\n"
        with suppress(OSError, ValueError):
            while line:
                line = line[self.process.stdin.write(line) :]

    def _listen(self) -> None:
        line = b"start"
        with suppress(OSError, ValueError), io.BufferedReader(self.process.stdout) as replies:
            while line and not self.dead:
                line = replies.readline(OUTPUT_BYTES)
                while not self.dead:
                    with suppress(queue.Full):
                        self.lines.put(line, timeout=0.1)
                        break


def _outcome(reply: dict[str, Any]) -> Outcome:
    def text(value: Any, most: int) -> str:
        return str(value)[:most].encode(errors="replace").decode()

    error, verdict = reply["error"], reply["verdict"]
    return Outcome(
        text=text(reply["text"], CHARACTERS + 30),
        images=[image for image in map(str, reply["images"]) if _BASE64.fullmatch(image)],
        value=text(reply["value"], CHARACTERS),
        expected=text(reply["expected"], 200),
        error=(text(error[0], 50), text(error[1], 300), int(error[2])) if error else None,
        verdict=(text(verdict[0], 20), text(verdict[1], 600)) if verdict else None,
    )
