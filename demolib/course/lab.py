"""Opening a workbook in JupyterLab."""

import os
import secrets
import sys
from pathlib import Path

from demolib.course.workbook import FRONT_PAGE

NBGRADER_PANELS = ("formgrader", "validate_assignment", "assignment_list", "course_list")


def open_lab(folder: Path, *, port: int | None, browser: bool) -> None:
    """Serve `folder` to this computer alone, behind a token, until the user stops the server."""
    settings = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    # The kernel must be this Python, which has demolib, whatever else the user has installed.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])

    from jupyterlab.labapp import LabApp

    token = f"t{secrets.token_hex(24)}"
    # These outrank the user's Jupyter settings. They are passed inside this process, so the token
    # shows in no list of running programs.
    options = [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_remote_access=False",
        f"--IdentityProvider.token={token}",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{FRONT_PAGE}",
        "--ServerApp.allow_root=True",
        "--ServerApp.log_level=ERROR",
        "--LabApp.log_level=ERROR",
        *(
            f"--ServerApp.jpserver_extensions=nbgrader.server_extensions.{p}=False"
            for p in NBGRADER_PANELS
        ),
    ]
    if port is not None:
        options.append(f"--ServerApp.port={port}")
    if not browser:
        options.append("--no-browser")
    server = LabApp.initialize_server(options)
    print(
        "If no browser opens, copy this address into one:\n\n"
        f"    {server.connection_url}lab/tree/{FRONT_PAGE}?token={token}\n",
        flush=True,
    )
    server.start()
