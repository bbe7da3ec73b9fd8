"""Opening a course in the Formgrader, nbgrader's pages for marking by hand."""

import os
import re
from pathlib import Path

from nbgrader.converters.base import BaseConverter
from nbgrader.server_extensions.formgrader.handlers import SubmissionHandler

from demolib.course.lab import NBGRADER_PANELS, add_settings, serve

SETTINGS = Path(__file__).with_name("formgrader_settings")


def open_formgrader(course: Path, *, port: int | None, browser: bool) -> None:
    """Serve `course` to this computer alone, until the lecturer stops the server."""

    def refuse(_: BaseConverter) -> None:
        raise RuntimeError("Use demolib assign and demolib grade in place of this button.")

    # Turn off the buttons that would run students' code unsandboxed, or show them hidden tests.
    BaseConverter.start = refuse
    script = f"<script>{(SETTINGS / 'mend.js').read_text('utf-8')}</script></head>"
    write = SubmissionHandler.write

    def write_mended(handler: SubmissionHandler, page: str) -> None:
        """Without MathJax, which would come from the internet, and with our script."""
        head, end, body = page.partition("</head>")
        head = re.sub(r"<script src=\"https://[^>]*>\s*</script>", "", head)
        write(handler, head + (script if end else "") + body)

    SubmissionHandler.write = write_mended
    # With these settings it lists what has been run, and needs no exchange folder.
    add_settings(SETTINGS)
    os.chdir(course)
    serve(course, "formgrader/gradebook", NBGRADER_PANELS[1:], port, browser)
