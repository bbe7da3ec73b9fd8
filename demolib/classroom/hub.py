"""What JupyterHub starts for a student, with her own rights: see hub/jupyterhub_config.py."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from demolib.course.lab import NBGRADER_PANELS, panels_off, prefer_this_python, set_up_for_students
from demolib.course.workbook import FRONT_PAGE, copy_workbook


def private_workbook(home: Path) -> Path:
    """Add the notebooks that she lacks, in a folder that no other account can enter."""
    folder = home / "demolib-workbook"
    folder.mkdir(mode=0o700, exist_ok=True)
    folder.chmod(0o700)
    copy_workbook(folder)
    return folder


def main() -> None:
    os.umask(0o077)
    folder = private_workbook(Path.home())
    set_up_for_students()
    prefer_this_python()
    os.environ["JUPYTERHUB_DEFAULT_URL"] = f"/lab/tree/{FRONT_PAGE}"
    sys.argv += [
        f"--ServerApp.root_dir={folder}",
        # Every account could listen to a kernel's TCP port. A socket in her own folder is private.
        "--KernelManager.transport=ipc",
        "--LabApp.extension_manager=readonly",
        *panels_off(NBGRADER_PANELS),
    ]
    # The path of a socket must be short, which one in her home folder may not be.
    with TemporaryDirectory(prefix="demolib-", dir="/tmp") as runtime:
        os.environ["JUPYTER_RUNTIME_DIR"] = runtime

        from jupyterhub.singleuser import main as serve

        serve()


if __name__ == "__main__":
    main()
