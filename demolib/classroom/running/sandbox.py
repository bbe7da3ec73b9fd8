"""Starting the process for a submission: under bubblewrap, or unprotected.

The sandbox has no network, and of this computer's files only the system's programs, Python and
demolib, read-only and without the solutions.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[2]
DISK_BYTES = 100_000_000
_KERNEL = ["-s", "-m", "demolib.classroom.running.kernel"]
_SYSTEM = ("/usr", "/bin", "/lib", "/lib64", "/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts")
_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
}
_APPARMOR = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_CONTAINER_MARKS = (Path("/.dockerenv"), Path("/run/.containerenv"))
_ON_UBUNTU = """AppArmor blocks it, as on Ubuntu from 24.04 on. These commands allow it:
  sudo apt install apparmor-profiles
  sudo cp /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/
  sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict"""
_IN_CONTAINER = """The container blocks it. Grade outside the container, or start Docker with these
options, which weaken the container's own protection:
  --security-opt seccomp=unconfined --security-opt apparmor=unconfined
  --security-opt systempaths=unconfined"""
_ELSEWHERE = "It needs user namespaces. Ask your administrator to allow them."


def why_no_sandbox() -> str | None:
    """None if a sandbox works here, and otherwise the reason."""
    if sys.platform != "linux":
        return "bubblewrap exists on Linux only."
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed. On Debian and Ubuntu: sudo apt install bubblewrap"
    command, settings = _bubblewrap({}, [], ["-s", "-c", "import demolib.core.progress"])
    trial = subprocess.run(command, env=settings, capture_output=True, text=True)
    if trial.returncode == 0:
        return None
    return f"bubblewrap fails: {trial.stderr.strip()[-300:]}\n{_remedy(trial.stderr)}".strip()


def _remedy(complaint: str) -> str:
    """What to do if the system has refused bubblewrap. Nothing for any other failure."""
    if not re.search(r"bwrap: .*(namespace|Permission denied|not permitted)", complaint):
        return ""
    if any(mark.exists() for mark in _CONTAINER_MARKS):
        return _IN_CONTAINER
    return _ON_UBUNTU if _APPARMOR.exists() and _APPARMOR.read_text().strip() == "1" else _ELSEWHERE


@contextmanager
def start_kernel(files: Mapping[str, Path], hidden: Sequence[Path] | None) -> Iterator[Any]:
    """Start a kernel in an empty folder with these files. `hidden=None` means no sandbox."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if hidden is not None:
            command, settings = _bubblewrap(files, hidden, _KERNEL)
        else:
            command = [sys.executable, *_KERNEL[1:]]
            settings = os.environ | _SETTINGS | {"IPYTHONDIR": str(Path(folder, ".ipython"))}
            for name, path in files.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, Path(folder, name))
        pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        # In a session of its own, Ctrl+C does not reach it and so is not taken for a crash.
        with subprocess.Popen(
            command, cwd=folder, env=settings, start_new_session=True, bufsize=0, **pipes
        ) as process:
            yield process


def _bubblewrap(
    files: Mapping[str, Path], hidden: Sequence[Path], arguments: list[str]
) -> tuple[list[str], dict[str, str]]:
    """The command that runs Python in the sandbox, and its environment, made from scratch."""
    program, python = shutil.which("bwrap") or "bwrap", Path(sys.executable).resolve()
    sites = [Path(p).resolve() for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
    base = Path(sys.base_prefix).resolve()
    shown = [*map(Path, _SYSTEM), base / "lib", base / "lib64", python, *sites, PACKAGE]
    # A wheel keeps the solutions inside the package, and there may be more than one copy of it.
    packages = {PACKAGE, *(site / "demolib" for site in (*sites, *base.glob("lib/*/*-packages")))}
    covered = [path.resolve() for path in (*hidden, *(p / "workbook" for p in packages))]

    mounts = {path: ["--ro-bind", str(path), str(path)] for path in shown if path.exists()}
    for path in covered:
        if path.is_dir() and any(path.is_relative_to(outer) for outer in shown):
            mounts[path] = ["--tmpfs", str(path)]
    command = [program, "--unshare-all", "--unshare-user", "--die-with-parent", "--new-session"]
    command += ["--cap-drop", "ALL", "--proc", "/proc", "--dev", "/dev"]
    if "--disable-userns" in _help_text(program):
        command += ["--disable-userns"]
    if "--size" in _help_text(program):
        command += ["--size", str(DISK_BYTES)]
    command += ["--tmpfs", "/tmp", "--dir", "/tmp/work", "--chdir", "/tmp/work"]
    for path in sorted(mounts):  # outer folders first
        command += mounts[path]
    for name, path in files.items():
        command += ["--ro-bind", str(path.resolve()), f"/tmp/work/{name}"]
    for fonts in _font_lists():  # or Matplotlib would search the fonts for every student
        command += ["--ro-bind", str(fonts), f"/tmp/.matplotlib/{fonts.name}"]
    for folder in ("/", "/dev", *(mount[1] for mount in mounts.values() if mount[0] == "--tmpfs")):
        command += ["--remount-ro", folder]
    return [*command, str(python), *arguments], _SETTINGS | {
        "HOME": "/tmp",
        "PATH": "/usr/bin:/bin",
        "MPLCONFIGDIR": "/tmp/.matplotlib",
        "PYTHONPATH": os.pathsep.join(map(str, (PACKAGE.parent, *sites))),
    }


@cache
def _help_text(program: str) -> str:
    return subprocess.run([program, "--help"], capture_output=True, text=True).stdout


@cache
def _font_lists() -> list[Path]:
    import matplotlib.font_manager

    return list(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))
