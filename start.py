"""Install demolib, the first time, and run it.

python start.py              open the workbook in JupyterLab
python start.py test         run the tests
python start.py book FOLDER  build the course as a static site
python start.py kin Germany  anything else goes on to the demolib command
"""

# Python 3.6 must be able to read this file, to say that it is too old.
import hashlib
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv-demolib"
if sys.platform in ("win32", "darwin"):
    # Here the clone is often in OneDrive or iCloud, which would upload every installed file, and
    # its path may leave too few of the 260 characters that Windows allows.
    ENVIRONMENT = Path.home() / ".venv-demolib" / hashlib.sha256(os.fsencode(HERE)).hexdigest()[:8]
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Written last, so an install that was interrupted has none and is done again from the start.
FINISHED = ENVIRONMENT / "finished.txt"

SIGNPOST = '''"""Written by start.py: loads demolib from the clone, so that edits take effect."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

clone = {!a}
spec = PathFinder.find_spec("demolib", [clone])
if spec is None or spec.loader is None:
    raise ImportError(f"demolib is no longer in {{clone}}. Run start.py where it is now.")
sys.modules["demolib"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["demolib"])
'''

# The first that fits counts. Without a connection, pip also says that it found no package.
CAUSES = {
    r"Errno (28|69|122)\]|WinError 112\]": "The disk is full. The install needs about 1 GB.",
    r"ensurepip is not|No module named '?(ensurepip|venv)": (
        "This Python lacks a part. On Debian and Ubuntu: sudo apt install python3-venv"
    ),
    r"Long Path|WinError 206\]|File name too long": (
        "A path is too long for this system. Move the course to a folder with a shorter path, or "
        "ask your administrator to allow long paths."
    ),
    r"Errno (1|13|30)\]|WinError (5|32)\]": (
        "A file may not be written, or is in use. Close JupyterLab, and see that you may save in "
        "the folder named above."
    ),
    r"CERTIFICATE_VERIFY_FAILED": (
        "The download's certificate was not accepted. Check the computer's date, sign in to the "
        "Wi-Fi if it asks for that, or try another network."
    ),
    r"Connect\w*Error|ProxyError|ProtocolError|Timeout|timed out|onnection broken": (
        "The packages could not be downloaded. Check your internet connection, and the proxy if "
        "your network has one."
    ),
    r"No matching distribution|ResolutionImpossible": (
        "A package has no ready-made version that fits this Python and this computer. Use a "
        "64-bit Python, and not one that came out in the last few months."
    ),
}


class Failed(Exception):
    """A step of the install failed. The message is what it printed."""


def step(title: str, command: "list[str]") -> None:
    """Run the command, with a dot for every two seconds in place of its output."""
    print(title, end=" ", file=sys.stderr, flush=True)
    settings = dict(os.environ, PYTHONIOENCODING="utf-8")
    with subprocess.Popen(
        command, cwd=HERE, env=settings, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        while True:
            try:
                output = process.communicate(timeout=2)[0]
                break
            except subprocess.TimeoutExpired:
                print(".", end="", file=sys.stderr, flush=True)
    print(" failed." if process.returncode else " done.", file=sys.stderr)
    if process.returncode:
        raise Failed(output.decode(errors="replace"))


def explain(output: str) -> str:
    causes = (cause for sign, cause in CAUSES.items() if re.search(sign, output))
    cause = next(causes, "The lines above give the reason.")
    last = "\n".join([f"    {line}" for line in output.splitlines() if line.strip()][-12:])
    return f"\n{last}\n\nThe install did not finish. {cause}\nThen start the course again."


def finished() -> str:
    """What is installed. Nothing, if the environment has moved or has lost its Python."""
    record = ENVIRONMENT / "pyvenv.cfg"
    if not (FINISHED.exists() and PYTHON.exists() and record.exists()):
        return ""
    made = dict(re.findall(r"(?m)^(\S+) = (.*)$", record.read_text("utf-8")))
    in_place = made.get("command", "").rstrip('"').endswith((f" {ENVIRONMENT}", f'"{ENVIRONMENT}'))
    return FINISHED.read_text() if in_place and Path(made["home"]).exists() else ""


def point_to_clone() -> None:
    """Replace pip's pointer to the clone, a .pth file, by a module.

    On Windows, Python 3.11 misreads an ö in such a file. On macOS it is skipped once it is hidden.
    """
    for pattern in ("Lib/site-packages", "lib/python*/site-packages"):
        for site in ENVIRONMENT.glob(pattern):
            (site / "demolib").mkdir(exist_ok=True)
            (site / "demolib" / "__init__.py").write_text(SIGNPOST.format(str(HERE)))
            for pointer in site.glob("*demolib.pth"):
                pointer.unlink()


def add_packages(extra: str) -> None:
    """Add what is missing to a sound environment, or else make a new one."""
    before = finished()
    FINISHED.unlink(missing_ok=True)
    if not before:
        for folder in ENVIRONMENT.iterdir():
            if folder.is_dir() and not folder.is_symlink():
                shutil.rmtree(folder)
        step("Preparing Python", [sys.executable, "-m", "venv", str(ENVIRONMENT)])
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
    try:
        step("Fetching the packages", [*pip, "--only-binary=:all:", "--editable", f".{extra}"])
    except Failed as failure:
        if before and "Installing collected packages" not in str(failure):
            FINISHED.write_text(before)  # nothing was changed, so it still works
        raise
    point_to_clone()


def install(extra: str) -> None:
    """Do nothing if this version of the project is installed already, with this extra."""
    project = (HERE / "pyproject.toml").read_bytes() + os.fsencode(HERE)
    stamp = hashlib.sha256(project).hexdigest()
    if finished().startswith((stamp + extra, stamp + "[test]")):  # that extra includes the book's
        return
    print(f"Installing demolib in {ENVIRONMENT}", file=sys.stderr)
    print("This needs the internet and takes a few minutes, once.", file=sys.stderr)
    ENVIRONMENT.mkdir(parents=True, exist_ok=True)
    (ENVIRONMENT / "lock").touch()
    # SQLite's lock works on every system, and ends with the process.
    with closing(sqlite3.connect(ENVIRONMENT / "lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:  # some network drives have no locks
                sys.exit("Another window is installing demolib. Wait for that one.")
        add_packages(extra)
        FINISHED.write_text(stamp + extra)


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"demolib needs Python 3.11 or later. This is {sys.version.split()[0]}. "
            "Get a newer one from https://www.python.org/downloads/"
        )
    if not (HERE / "pyproject.toml").exists():
        sys.exit("start.py needs the rest of the course beside it. Unpack the whole zip file.")
    testing = arguments[:1] == ["test"]
    try:
        install("[test]" if testing else "[book]" if arguments[:1] == ["book"] else "")
    except (Failed, OSError) as error:
        sys.exit(explain(str(error)))
    except KeyboardInterrupt:
        sys.exit("\nThe install did not finish, because it was stopped. Start the course again.")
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
