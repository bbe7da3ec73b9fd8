"""Opening a course in the Formgrader, nbgrader's pages for marking by hand."""

import os
from pathlib import Path

from nbgrader.converters.base import BaseConverter

from demolib.course.lab import NBGRADER_PANELS, add_settings, serve


def open_formgrader(course: Path, *, port: int | None, browser: bool) -> None:
    """Serve `course` to this computer alone, until the lecturer stops the server."""

    def refuse(_: BaseConverter) -> None:
        raise RuntimeError("Use demolib assign and demolib grade in place of this button.")

    # Turn off the buttons that would run students' code unsandboxed, or show them hidden tests.
    BaseConverter.start = refuse
    # With these settings it lists what has been run, and needs no exchange folder.
    add_settings(Path(__file__).with_name("formgrader_settings"))
    os.chdir(course)
    serve(course, "formgrader/gradebook", NBGRADER_PANELS[1:], port, browser)
