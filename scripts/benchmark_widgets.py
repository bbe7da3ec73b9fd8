"""Time each widget in Chromium, from a slider's step to the new picture.

python scripts/benchmark_widgets.py

Every slider goes up to five steps in one direction, so that no value is met twice. Then the last
slider is dragged across its track.
"""

import shutil
import statistics
import sys
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

from playwright.sync_api import sync_playwright


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    lab = import_module("in_browser")
    print(f"{'':<20}{'median':>8}{'slowest':>9}   after a fast drag")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with lab.every_widget(browser, Path(folder)) as boxes:
            for name, box in boxes.items():
                lab.show(box)
                lab.watch(box)
                times = []
                for handle in box.locator(".noUi-handle").all():
                    low, now, high = (
                        float(handle.get_attribute(f"aria-value{part}"))
                        for part in ("min", "now", "max")
                    )
                    key, end = ("ArrowUp", high) if high - now > now - low else ("ArrowDown", low)
                    for _ in range(5):
                        if float(handle.get_attribute("aria-valuenow")) != end:
                            times.append(lab.redraw(box, partial(handle.press, key)))
                frames, wait = lab.drag(box)
                print(
                    f"{name:<20}{statistics.median(times):5.0f} ms{max(times):6.0f} ms   "
                    f"{frames} pictures, {wait:.0f} ms"
                )


if __name__ == "__main__":
    main()
