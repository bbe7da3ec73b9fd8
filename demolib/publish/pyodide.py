"""The Python that runs in the browser: Pyodide, with demolib and the few packages that it lacks."""

import http.client
import io
import json
import os
import urllib.request
import zipfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from demolib import __version__
from demolib.core.progress import progress_bar
from demolib.core.saving import write_whole
from demolib.course.workbook import digest, originals

VERSION = "0.27.7"
RELEASE = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full"  # where Pyodide publishes its files
LOCK = "pyodide-lock.json"
CORE = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip")
# What the kernel and the lessons need of Pyodide's own packages
THEIRS = ("ipython", "jedi", "matplotlib", "micropip", "pandas", "ssl")
# Plain Python, which is copied from this computer
OURS = ("comm", "et-xmlfile", "ipywidgets", "openpyxl", "platformdirs", "tqdm")
PACKAGES = (*THEIRS, *OURS, "demolib")
MOST_BYTES = 50_000_000  # of one file


def gather(source: str | None) -> dict[str, bytes]:
    """Pyodide's files by name, from a folder or an address, with a list of just these packages."""
    source = source or os.environ.get("DEMOLIB_PYODIDE") or RELEASE
    try:
        lock = json.loads(_fetch(source, LOCK))
        version, known = lock["info"]["version"], lock["packages"]
    except (json.JSONDecodeError, UnicodeError, LookupError, TypeError):
        raise ValueError(f"{LOCK} in {source} is not Pyodide's list of packages.") from None
    if version != VERSION:
        raise ValueError(f"{source} has Pyodide {version}, and the book needs {VERSION}.")
    wanted = [*THEIRS]
    for name in wanted:  # the list grows by what each one depends on
        needed = (other.replace("_", "-") for other in known[name]["depends"])
        wanted += [other for other in needed if other not in wanted]
    lock["packages"] = {name: known[name] for name in wanted}
    checksums = dict.fromkeys(CORE, "") | {
        known[n]["file_name"]: known[n]["sha256"] for n in wanted
    }
    files = {}
    with progress_bar(len(checksums), "Fetching Pyodide") as bar:
        for name, checksum in checksums.items():
            files[name] = _fetch(source, name, checksum)
            bar.update()
    for name in (*OURS, "demolib"):
        version, content = _demolib() if name == "demolib" else _installed(name)
        entry = _entry(name, version, content)
        lock["packages"][name], files[entry["file_name"]] = entry, content
    return files | {LOCK: json.dumps(lock).encode()}


def _fetch(source: str, name: str, checksum: str = "") -> bytes:
    """One file. What comes from the official release is kept for the next build."""
    kept = user_cache_path("demolib", appauthor=False) / f"pyodide-{VERSION}" / name
    try:
        if source == RELEASE and kept.is_file():
            content = kept.read_bytes()
        elif source.startswith(("http://", "https://")):
            with urllib.request.urlopen(f"{source.rstrip('/')}/{name}", timeout=60) as reply:
                content = reply.read(MOST_BYTES)
                if reply.length:
                    raise OSError("the download was cut off")
        else:
            content = (Path(source).expanduser() / name).read_bytes()
    except (OSError, http.client.HTTPException) as error:
        getattr(error, "close", int)()
        raise ValueError(
            f"Cannot get {name} from {source}: {error}. Without the internet, unpack Pyodide "
            f"{VERSION} from its release, and name that folder with --pyodide."
        ) from None
    if content.lstrip().startswith(b"<") or (checksum and digest(content) != checksum):
        raise ValueError(f"{name} from {source} is not the file that Pyodide has published.")
    if source == RELEASE:
        write_whole(kept, content)
    return content


def _installed(name: str) -> tuple[str, bytes]:
    found = distribution(name)
    package = Path(str(found.locate_file(name.replace("-", "_"))))
    files = _files_of(package)
    licences = [path for path in found.files or () if path.name.upper().startswith("LICEN")]
    files |= {f"{package.name}/{path.name}": Path(path.locate()) for path in licences}
    return found.version, _wheel(name, found.version, files)


def _demolib() -> tuple[str, bytes]:
    files = _files_of(Path(__file__).parents[1])
    files |= {f"demolib/workbook/{name}": path for name, path in originals().items()}
    return __version__, _wheel("demolib", __version__, files)


def _files_of(package: Path) -> dict[str, Path]:
    found = {path.relative_to(package.parent): path for path in sorted(package.rglob("*"))}
    return {
        name.as_posix(): path
        for name, path in found.items()
        if path.is_file() and not any(p.startswith((".", "__pycache__")) for p in name.parts)
    }


def _wheel(name: str, version: str, files: dict[str, Path]) -> bytes:
    contents = {inside: path.read_bytes() for inside, path in files.items()}
    about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    contents[f"{name.replace('-', '_')}-{version}.dist-info/METADATA"] = about.encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as wheel:
        for inside, content in contents.items():
            wheel.writestr(zipfile.ZipInfo(inside), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _entry(name: str, version: str, wheel: bytes) -> dict[str, Any]:
    """The file's name holds its checksum, so that no browser keeps that of an older edition."""
    checksum = digest(wheel)
    return {
        "name": name,
        "version": version,
        "file_name": f"{name.replace('-', '_')}-{version}-0{checksum[:8]}-py3-none-any.whl",
        "sha256": checksum,
        "install_dir": "site",
        "package_type": "package",
        "imports": [],
        "depends": [],
    }
