"""The steps from notebooks to a site."""

import os
import shutil
import subprocess
import sys
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from demolib.core.saving import write_whole
from demolib.publish import contents, live, pages, pyodide, reference, replace_site
from demolib.publish.execute import execute_all

MATHJAX = "sphinx-mathjax-offline"
NEEDED = ("sphinx", "myst_parser", "furo", MATHJAX)


def build_book(
    folder: Path,
    *,
    workers: int | None = None,
    only: Collection[str] | None = None,
    interactive: bool = False,
    pyodide_from: str | None = None,
) -> list[str]:
    """Write the book to `folder`, and return Sphinx's warnings.

    `only` names the notebooks of notebooks/ to take beside the front page. The default is all.
    `interactive` adds the browser edition, with Pyodide from its release or from `pyodide_from`.
    """
    if not all(map(find_spec, NEEDED + live.NEEDED * interactive)):
        raise ValueError(
            "The book needs the packages of the extra 'book'. In a clone of demolib, run\n"
            '  python start.py book FOLDER    or    pip install ".[book]"\n'
            'With a wheel, run  pip install "NAME-OF-THE-FILE.whl[book]"'
        )
    replace_site.earlier_files(folder)  # refuse now, and not after minutes of work
    python = pyodide.gather(pyodide_from) if interactive else {}
    notebooks = contents.read_notebooks(only)
    with TemporaryDirectory(prefix="demolib-book-", ignore_cleanup_errors=True) as temporary:
        work = Path(temporary).resolve()
        source, site = work / "source", work / "site"
        to_run = {name: nb for name, nb in notebooks.items() if not contents.is_sheet(name)}
        execute_all(to_run, work / "run", workers)
        texts = {
            contents.page_of(name): pages.page(name, notebook, notebooks, site, interactive)
            for name, notebook in notebooks.items()
        }
        texts["index.md"] += contents.navigation(notebooks)
        for name, text in (texts | contents.sheet_list(notebooks) | reference.pages()).items():
            write_whole(source / name, text.encode())
        warnings = _run_sphinx(source, site)
        _add_mathjax(site)
        if interactive:
            live.build(site, work / "live", python)
        replace_site.publish(site, folder)
    return warnings


def _run_sphinx(source: Path, site: Path) -> list[str]:
    options = ["-q", "--no-color", "-c", Path(__file__).parent, "-d", source.with_name("cache")]
    command = [sys.executable, "-m", "sphinx", *map(str, [*options, source, site])]
    env = os.environ | {"PYTHONUTF8": "1"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", env=env)
    if done.returncode:
        raise ValueError(f"Sphinx failed, so nothing was written.\n{done.stderr}")
    return done.stderr.splitlines()


def _add_mathjax(site: Path) -> None:
    """Copy MathJax into the site: one file that holds all fonts, and so fetches nothing."""
    package = find_spec(MATHJAX)
    assert package and package.origin
    script = Path(package.origin).parent / "static" / "mathjax" / "tex-svg-full.js"
    shutil.copyfile(script, site / "_static" / "mathjax.js")
