"""The browser edition: the workbook in JupyterLite, as static files inside the book."""

import json
import os
import subprocess
import sys
from pathlib import Path

from jupyter_core.paths import jupyter_path

from demolib.core.saving import write_whole
from demolib.course.workbook import FRONT_PAGE, digest, originals
from demolib.publish import pyodide

FOLDER = "live"
NEEDED = ("jupyterlite_core", "jupyterlite_pyodide_kernel")
EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
STARTUP = "/lib/python3.12/site-packages/demolib/course/jupyter/startup.py"
SETTINGS = {
    "@jupyterlab/mainmenu-extension:plugin": {  # JupyterLite's own File menu has no Download
        "menus": [
            {"id": "jp-mainmenu-file", "items": [{"command": "docmanager:download", "rank": 6}]}
        ]
    },
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "defer"},
}


def link_to(name: str) -> str:
    """The address of a notebook, from the book's top folder."""
    return f"{FOLDER}/lab/index.html?path={name}"


def build(site: Path, work: Path, python: dict[str, bytes]) -> None:
    """Add the browser edition to `site`. `python` holds Pyodide's files."""
    for name, path in originals().items():
        write_whole(work / "files" / name, path.read_bytes())
    lock = f"lock-{digest(python[pyodide.LOCK])[:8]}.json"  # so that no older one is kept
    kernel = {
        "pyodideUrl": "./pyodide/pyodide.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "lockFileURL": f"./pyodide/{lock}",
            "packages": [*pyodide.PACKAGES, "sqlite3"],
            "env": {"PYTHONSTARTUP": STARTUP},
        },
    }
    app = {
        "appName": "demolib",
        "exposeAppInBrowser": True,
        "litePluginSettings": {f"{EXTENSIONS[0]}:kernel": kernel},
    }
    options = {
        "apps": ["lab"],
        "output_dir": str(site / FOLDER),
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Whatever else this computer's Jupyter has, such as nbgrader's panels, stays out.
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": list(map(_extension, EXTENSIONS)),
    }
    for name, content in {
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": app},
        "jupyter_lite_config.json": {"LiteBuildConfig": options},
        "overrides.json": SETTINGS,
    }.items():
        write_whole(work / name, json.dumps(content).encode())
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    env = os.environ | {"PYTHONUTF8": "1"}
    done = subprocess.run(command, cwd=work, env=env, capture_output=True)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")[-2000:]
        raise ValueError(f"JupyterLite failed, so nothing was written.\n{said}")

    for name, data in python.items():
        write_whole(site / FOLDER / "pyodide" / (lock if name == pyodide.LOCK else name), data)
    page = site / FOLDER / "lab" / "index.html"
    notice = Path(__file__).with_name("notice.html").read_text("utf-8")
    notice = notice.replace("FRONT_PAGE", FRONT_PAGE)
    page.write_text(page.read_text("utf-8").replace("</body>", f"{notice}</body>"), "utf-8")


def _extension(name: str) -> str:
    places = (f"{sys.prefix}/share/jupyter/labextensions", *jupyter_path("labextensions"))
    for place in map(Path, places):
        if (place / name / "package.json").is_file():
            return str(place / name)
    raise ValueError(f"JupyterLab's extension {name} is missing. Install demolib's extra 'book'.")
