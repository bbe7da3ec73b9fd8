"""Opening a workbook in JupyterLab."""

import os
import secrets
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from demolib.course.workbook import FRONT_PAGE

NBGRADER_PANELS = ("formgrader", "validate_assignment", "assignment_list", "course_list")


def open_lab(folder: Path, *, port: int | None, browser: bool) -> None:
    """Serve `folder` to this computer alone, behind a token, until the user stops the server."""
    set_up_for_students()
    # The matrices here are small. More threads only wait, and take a core from the browser.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    serve(folder, f"lab/tree/{FRONT_PAGE}", NBGRADER_PANELS, port, browser)


def set_up_for_students() -> None:
    """Hide the teachers' panels, and make errors short from a kernel's first cell on."""
    add_settings(Path(__file__).with_name("jupyter"))
    os.environ.setdefault("PYTHONSTARTUP", str(Path(__file__).with_name("jupyter") / "startup.py"))


def add_settings(folder: Path) -> None:
    settings = [str(folder), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))


def panels_off(panels: Sequence[str]) -> list[str]:
    return [f"--ServerApp.jpserver_extensions=nbgrader.server_extensions.{p}=False" for p in panels]


def serve(folder: Path, page: str, off: Sequence[str], port: int | None, browser: bool) -> None:
    """Start Jupyter at `page`, without the nbgrader panels that `off` names."""
    prefer_this_python()

    from jupyterlab.labapp import LabApp

    token = f"t{secrets.token_hex(24)}"
    # These outrank the user's Jupyter settings. They are passed inside this process, so the token
    # shows in no list of running programs.
    options = [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_remote_access=False",
        f"--IdentityProvider.token={token}",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/{page}",
        "--ServerApp.allow_root=True",
        "--ServerApp.log_level=ERROR",
        "--LabApp.log_level=ERROR",
        *panels_off(off),
    ]
    if port is not None:
        options.append(f"--ServerApp.port={port}")
    if not browser:
        options.append("--no-browser")
    server = LabApp.initialize_server(options)
    address = f"{server.connection_url}{page}?token={token}"
    message = f"If no browser opens, copy this address into one:\n\n    {address}\n"
    # The server opens its port first thing in this loop. Before that, the address leads nowhere.
    server.io_loop.add_callback(print, message, flush=True)
    server.start()


def prefer_this_python() -> None:
    """Make Jupyter use the kernel and programs of this Python, whatever else is installed."""
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    # On Windows these are two folders, unless Python is in a virtual environment.
    own = dict.fromkeys([str(Path(sys.executable).parent), sysconfig.get_path("scripts")])
    os.environ["PATH"] = os.pathsep.join([*own, *os.get_exec_path()])
