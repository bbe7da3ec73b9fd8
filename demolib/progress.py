"""The progress bar of long runs."""

from typing import Any

SECONDS_BEFORE_SHOWING = 1.0


def progress_bar(total: int, doing: str) -> Any:
    """A bar that appears once a run has taken a second, and goes when the run is over.

    It is a widget in a notebook and a line of text in a terminal. Output that goes to a file
    gets none.
    """
    from tqdm.auto import tqdm  # loads the widgets in a notebook, so not before it is needed

    return tqdm(
        total=total,
        desc=doing,
        bar_format="{l_bar}{bar}| {elapsed} gone, {remaining} to go",
        delay=SECONDS_BEFORE_SHOWING,
        leave=False,
        disable=None,
    )
