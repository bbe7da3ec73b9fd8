"""Install demolib beside this file, the first time, and run it.

python start.py              open the workbook in JupyterLab
python start.py test         run the tests
python start.py book FOLDER  build the course as a static site
python start.py kin Germany  anything else goes on to the demolib command
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv-demolib"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Written last, so an install that was interrupted has none and is done again from the start.
FINISHED = ENVIRONMENT / "finished.txt"


def install(extra: str) -> None:
    """Do nothing if this version of the project is installed already, with this extra."""
    project = (HERE / "pyproject.toml").read_bytes() + os.fsencode(HERE)
    stamp = hashlib.sha256(project).hexdigest()
    done = FINISHED.read_text() if FINISHED.exists() and PYTHON.exists() else ""
    if done.startswith((stamp + extra, stamp + "[test]")):  # that extra includes the book's
        return
    print("Installing demolib. This needs the internet and takes a few minutes, once.", flush=True)
    FINISHED.unlink(missing_ok=True)
    if not done.startswith(stamp):
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".{extra}"], cwd=HERE, check=True)
    FINISHED.write_text(stamp + extra)


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"demolib needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    try:
        install("[test]" if testing else "[book]" if arguments[:1] == ["book"] else "")
    except (OSError, subprocess.CalledProcessError, KeyboardInterrupt) as error:
        sys.exit(
            f"The install did not finish. {error}\nCheck your connection, and run this again. "
            "On Debian and Ubuntu, Python also needs the package python3-venv."
        )
    if testing:
        os.chdir(HERE)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # two test runners share the cores
        command = [str(PYTHON), "-m", "pytest", "-n2", "--dist=loadgroup", *arguments[1:]]
    else:
        first = arguments[0] if arguments else "-"
        if first.startswith("-") and first not in ("--help", "--version"):
            arguments = ["start", *arguments]  # such as --fresh 07
        command = [str(PYTHON), "-m", "demolib", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    with subprocess.Popen(command) as process:  # Windows cannot replace a running program
        while process.poll() is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # Ctrl+C is for Jupyter, which gets it too
    sys.exit(process.returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
