"""Sharing work between the cores. NumPy lets threads run side by side while it computes."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
# A browser has no threads. More than four would mostly wait for each other in Python.
CORES = 1 if sys.platform == "emscripten" else min(os.cpu_count() or 1, 4)


def on_all_cores(work: Callable[[T], None], pieces: Sequence[T]) -> None:
    """Do the work for each piece. No piece may write where another one reads or writes."""
    if min(CORES, len(pieces)) <= 1:
        for piece in pieces:
            work(piece)
    else:
        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(work, pieces))
