"""The progress bar of long runs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

SECONDS_BEFORE_SHOWING = 1.0
_showing = ContextVar("showing", default=False)


class _Bar(tqdm):
    monitor_interval = 0  # no background thread


@contextmanager
def progress_bar(total: int, doing: str) -> Iterator[tqdm]:
    """A line that appears once a run has taken a second, and goes when the run is over.

    Output that goes to a file gets none, and neither does a run inside another one.
    """
    # In a notebook, standard error is shown in red, and nbgrader takes it for a failure.
    in_notebook = type(sys.stdout).__module__.startswith(("ipykernel", "pyodide_kernel"))
    stream = sys.stdout if in_notebook else sys.stderr
    wanted = not _showing.get() and (in_notebook or (stream is not None and stream.isatty()))
    before = _showing.set(True)
    try:
        with _Bar(
            total=total,
            desc=doing,
            bar_format="{l_bar}{bar:30}| {elapsed} gone, {remaining} to go",
            file=stream,
            ncols=79,
            nrows=24,  # a terminal that reports no size would get no bar
            delay=SECONDS_BEFORE_SHOWING,
            leave=False,
            disable=not wanted,
        ) as bar:
            yield bar
    finally:
        _showing.reset(before)
