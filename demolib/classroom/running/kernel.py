"""The process in which a submission runs: python -m demolib.classroom.running.kernel

It is IPython, as in a notebook, without Jupyter's messaging. It reads a line of JSON for each
cell and answers in lines of JSON. The student's code shares this process, so the limits set here
can be evaded; `execute.py` also enforces them from outside.
"""

import ast
import base64
import builtins
import io
import json
import os
import re
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import Any

import numpy as np
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import demolib.course
from demolib.course.feedback import Verdict, check, own_version

CELLS = "<ipython-input"  # how the file names of cells begin


class Stopped(Exception):
    """Raised in place of a statement that hung or crashed in an earlier attempt."""


class Screen(io.TextIOBase):
    """Collects what a cell prints and shows, up to a limit."""

    encoding = "utf-8"

    def __init__(self, characters: int) -> None:
        self.room, self.text, self.value = characters, io.StringIO(), ""
        self.images: list[str] = []

    def write(self, text: str) -> int:
        self.text.write(text[: max(self.room, 0)])
        self.room -= len(text)
        return len(text)

    def show(self, data: dict[str, Any]) -> None:
        if png := data.get("image/png"):
            image = png if isinstance(png, str) else base64.b64encode(png).decode()
            if len(image) < 1_000_000 and len(self.images) < 4:
                self.images.append(image)
        else:
            self.write(f"{data.get('text/plain', '')}\n")


class Kernel(ast.NodeTransformer):
    """Runs cells, and reports before each statement how far it has come."""

    def __init__(self) -> None:
        self.requests, self.replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115, PTH123
        self.settings = json.loads(self.requests.readline())
        self.screen, self.verdicts = Screen(0), list[Verdict]()
        self.statement, self.quiet, self.expected = 0, False, ""
        self.stop: int | None = None
        self.shell = _shell(self)
        self.shell.ast_transformers.append(self)
        vars(builtins)["__reached__"] = self.reached
        vars(builtins)["input"] = _no_input
        self.shell.register_magic_function(lambda _: print("Nothing is installed."), "line", "pip")
        vars(demolib.course)["check"] = self.check

    def serve(self) -> None:
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nowhere, stream)
        threading.Thread(target=self.watch, daemon=True).start()
        _set_limits(self.settings["memory"])
        self.send(ready=True)
        for line in self.requests:
            self.run(**json.loads(line))

    def run(self, source: str, test: bool, stop: int | None) -> None:
        hers = {**self.shell.user_ns} if test else {}
        if test:  # her variables must not change what a test means, nor a test her variables
            self.shell.user_ns.update(self.settings["own"], check=self.check)
        np.seterr(all="warn", under="ignore")
        self.screen = sys.stdout = sys.stderr = Screen(self.settings["characters"])
        self.verdicts, self.statement, self.stop, self.expected = [], 0, stop, ""
        self.quiet = source.rstrip().endswith(";")
        result = self.shell.run_cell(source)
        self.shell.user_ns.update(hers)
        error = result.error_before_exec or result.error_in_exec
        last = self.verdicts[-1] if self.verdicts else None
        if isinstance(error, MemoryError):
            self.send(limit="memory")
            os._exit(1)
        self.send(
            text=self.screen.text.getvalue()
            + ("\n[The rest was cut.]" if self.screen.room < 0 else ""),
            images=self.screen.images,
            value=self.screen.value,
            expected=self.expected,
            error=None if error is None else _describe(error),
            verdict=None if last is None else [last.status, last.message],
        )

    def check(self, *arguments: Any, **keywords: Any) -> Verdict:
        self.verdicts.append(check(*arguments, **keywords))
        if keywords.pop("show", True) is False and keywords:  # a hidden test, with her own values
            with suppress(Exception):
                task, given = own_version(arguments[0], keywords)
                if (right := np.ravel(task.right(**given))).size <= 8:
                    self.expected = ", ".join(f"{number:.6g}" for number in right)
        return self.verdicts[-1]

    def visit_Module(self, node: ast.Module) -> ast.Module:
        marker = ast.parse("__reached__()").body
        node.body = [each for statement in node.body for each in (*marker, statement)]
        return node

    def reached(self) -> None:
        self.statement += 1
        if self.stop is not None and self.statement >= self.stop:
            raise Stopped
        self.send(at=self.statement)

    def watch(self) -> None:
        """Keep reporting which of her functions are running. The time is kept outside."""
        main, before = threading.main_thread().ident or 0, list[str]()
        while True:
            time.sleep(0.05)
            stack = (frame.f_code for frame, _ in traceback.walk_stack(sys._current_frames()[main]))
            running = sorted(
                {
                    f"{code.co_filename}:{code.co_firstlineno}"
                    for code in stack
                    if code.co_filename.startswith(CELLS) and code.co_name != "<module>"
                }
            )
            if running != before:
                self.send(running=(before := running))

    def send(self, **message: Any) -> None:
        self.replies.write(json.dumps(message).encode() + b"\n")
        self.replies.flush()


def _shell(kernel: Kernel) -> InteractiveShell:
    class Result(DisplayHook):
        def quiet(self) -> bool:
            return kernel.quiet

        def write_output_prompt(self) -> None:
            pass

        def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
            if "image/png" in format_dict:
                kernel.screen.show(format_dict)
            else:
                kernel.screen.value = format_dict.get("text/plain", "")[:10_000]

    class Display(DisplayPublisher):
        def publish(self, data: Any, *_: Any, **__: Any) -> None:
            kernel.screen.show(data)

    class Shell(InteractiveShell):
        def enable_gui(self, gui: Any = None) -> None:
            pass

        def showtraceback(self, *_: Any, **__: Any) -> None:
            pass

        showsyntaxerror = showindentationerror = showtraceback

        def ask_exit(self) -> None:
            raise SystemExit

    config = Config(HistoryManager=Config(enabled=False))
    shell = Shell.instance(config=config, displayhook_class=Result, display_pub_class=Display)
    shell.display_formatter.active_types = ["text/plain", "image/png"]  # type: ignore[union-attr]
    return shell


def _no_input(_prompt: object = "") -> str:
    raise EOFError("nobody is there to answer input(). Write the value into the cell")


def _describe(error: BaseException) -> tuple[str, str, int]:
    """Its kind, its message, and the line of the cell that it came from."""
    if isinstance(error, SyntaxError):
        return type(error).__name__, error.msg, error.lineno or 0
    frames = traceback.walk_tb(error.__traceback__)
    line = next((line for frame, line in frames if frame.f_code.co_filename.startswith(CELLS)), 0)
    return type(error).__name__, str(error)[:300], line


def _set_limits(memory: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000_000, 50_000_000))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Limit processes only in a sandbox on Linux 5.14+. Elsewhere all the user's would count.
        release = tuple(map(int, re.findall(r"\d+", os.uname().release)[:2]))
        if os.getppid() == 1 and release >= (5, 14):
            resource.setrlimit(resource.RLIMIT_NPROC, (64, 64))


if __name__ == "__main__":
    Kernel().serve()
