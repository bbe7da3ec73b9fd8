"""Time the browser edition in Chromium: python scripts/benchmark_browser.py BOOK [NAME ...]

BOOK is a folder written by `demolib book BOOK --interactive`. All lessons are run, one after the
other in one kernel, or only the notebooks whose path has one of the NAMEs in it.
"""

import shutil
import sys
import time
from importlib import import_module
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]


def main(book: Path, wanted: list[str]) -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    lite, lessons = import_module("in_lite"), import_module("lessons")
    names = [name for name in lessons.NOTEBOOKS if any(part in name for part in wanted)]
    with sync_playwright() as playwright, lite.served(book) as (site, sent):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, _ = lite.reader(browser, site)
        began = time.perf_counter()
        page.goto(f"{site}/live/lab/index.html?path=notebooks/start_here.ipynb")
        lite.wait_for_kernel(page)
        lite.run(page, "import demolib as dl\ndl.country('Germany').population.loc[2020]")
        megabytes, seconds = sum(sent.values()) / 1e6, time.perf_counter() - began
        print(f"First result: {megabytes:.0f} MB without compression, {seconds:.0f} s")
        for name in names or lessons.LESSONS:
            cells = lite.run_notebook(page, name)
            slowest = max(cells, key=lambda cell: cells[cell]["seconds"])
            silent = max(c["seconds"] for c in cells.values() if " to go" not in c["text"])
            failed = [cell for cell in cells if cells[cell]["errors"]]
            print(
                f"{name:50} {sum(cell['seconds'] for cell in cells.values()):4.0f} s in all; "
                f"{cells[slowest]['seconds']:4.1f} s for {slowest}; {silent:4.1f} s without a "
                f"progress bar{f'; FAILED: {failed}' if failed else ''}",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        print(__doc__)
    else:
        main(Path(sys.argv[1]), sys.argv[2:])
