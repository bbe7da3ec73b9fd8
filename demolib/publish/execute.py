"""Running the lessons side by side, each in a kernel and a folder of its own."""

import asyncio
import os
import re
import subprocess
import sys
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from pathlib import Path
from threading import Event

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

import demolib
from demolib.core.progress import progress_bar

SECONDS_FOR_A_CELL = 900
PRELUDE = "import demolib.core.progress; demolib.core.progress.SECONDS_BEFORE_SHOWING = 1e9"


def execute_all(notebooks: dict[str, NotebookNode], folder: Path, workers: int | None) -> None:
    """Fill in the outputs. After a failure or Ctrl+C, no further cell is begun."""
    stop = Event()
    with (
        ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 8)) as pool,
        progress_bar(len(notebooks), "Running lessons") as bar,
    ):
        try:
            runs = [
                pool.submit(_execute, name, notebooks[name], folder / str(number), stop)
                for number, name in enumerate(notebooks)
            ]
            for run in as_completed(runs):
                run.result()
                bar.update()
        finally:
            stop.set()


def _execute(name: str, notebook: NotebookNode, folder: Path, stop: Event) -> None:
    def go_on(**_: object) -> None:
        if stop.is_set():
            raise CancelledError

    go_on()
    folder.mkdir(parents=True)
    # With no folders to search, the kernel is this Python, whatever else is installed.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, manager, timeout=SECONDS_FOR_A_CELL, on_cell_start=go_on)
    own = {"IPYTHONDIR": str(folder / ".ipython"), "OPENBLAS_NUM_THREADS": "1"}
    inherited = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    notebook.cells.insert(0, new_code_cell(PRELUDE))
    try:
        # nbclient would leave each thread's loop open. On Windows, ZeroMQ needs this kind.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(
                client.async_execute(
                    cwd=str(folder), env=inherited | own, stderr=subprocess.DEVNULL, cleanup_kc=True
                )
            )
    except (CellExecutionError, RuntimeError, TimeoutError) as error:
        reason = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        raise ValueError(f"{name} did not run, so nothing was written.\n{reason}") from None
    del notebook.cells[0]
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        for holder in (output, output.get("data", {})):
            for key in holder.keys() & {"text", "text/plain", "text/html", "text/markdown"}:
                holder[key] = _without_paths(holder[key], folder)


def _without_paths(text: str, folder: Path) -> str:
    """The text without this computer's folders, which the book must not reveal."""
    for place in (folder, Path(demolib.__file__).parents[1], Path(sys.prefix), Path.home()):
        if len(place.parts) > 1:
            for written in (f"{place}{os.sep}", f"{place.as_posix()}/"):
                text = re.sub(rf"(?<![\w+/]){re.escape(written)}", "", text)
    return text.replace(str(folder), ".")
