"""All widgets on one page of JupyterLab, for the browser test and the benchmark."""

import os
import subprocess
import sys
from contextlib import contextmanager

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

import demolib as dl

MINUTES = 60_000


@contextmanager
def every_widget(browser, folder, **more):
    """Yields each widget's box on the page, by its name in `dl.explore` or in `more`."""
    names = {name: f"import demolib as dl\ndl.explore.{name}()" for name in dl.explore.__all__}
    cells = list(map(new_code_cell, (names := names | more).values()))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (folder / "notebooks").mkdir()
    nbformat.write(
        new_notebook(cells=cells, metadata=kernel), folder / "notebooks/start_here.ipynb"
    )
    command = [sys.executable, "-m", "demolib", "start", folder, "--no-browser", "--port=0"]
    own = {
        f"JUPYTERLAB_{part}_DIR": str(folder / f".{part}") for part in ("SETTINGS", "WORKSPACES")
    }
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | own
    ) as server:
        try:
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.set_default_timeout(MINUTES)
            page.goto(next(line.strip() for line in server.stdout if "http://127.0.0.1" in line))
            page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
            page.locator("img.widget-image").nth(len(names) - 1).wait_for(state="attached")
            boxes = page.locator(".jp-OutputArea-output:has(img.widget-image)")
            yield {name: boxes.nth(i) for i, name in enumerate(names)}
            page.close()
        finally:
            server.terminate()


def show(box):
    for _ in range(2):  # JupyterLab lays a cell out only when it comes into view
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        box.page.wait_for_timeout(250)


def watch(box):
    """Note when each new picture arrives and has loaded, and when the user last acted."""
    box.evaluate(
        """box => {
        box.frames = [];
        box.arrivals = [];
        box.caption = () => box.querySelector(".widget-html-content").textContent;
        const picture = box.querySelector("img");
        picture.onload = () => box.frames.push(performance.now());
        const arrived = changes => box.arrivals.push(...changes.map(() => performance.now()));
        new MutationObserver(arrived).observe(picture, {attributeFilter: ["src"]});
        const acted = () => box.acted = performance.now();
        box.addEventListener("keydown", acted, true);
        document.addEventListener("mouseup", acted, true);
        }"""
    )


def redraw(box, act):
    """Do something, and return the milliseconds from the key press to the new picture.

    Two settings can give the same picture. A new caption then shows that it was drawn.
    """
    box.evaluate("box => Object.assign(box, {frames: [], said: box.caption(), since: null}) && 0")
    act()
    box.page.wait_for_function(
        """box => box.frames.length ||
        (box.caption() != box.said && Date.now() - (box.since ??= Date.now()) > 1000)""",
        arg=box.element_handle(),
        polling=50,
    )
    assert "could not be drawn" not in box.inner_text()
    return box.evaluate("box => box.frames[0] - box.acted")


def pull_across(box, steps=40):
    """Pull the last slider across its whole track, and return its handle."""
    slider = box.locator(".widget-slider").last
    handle, track = slider.locator(".noUi-handle").last, slider.locator(".noUi-base").bounding_box()
    place, mouse = handle.bounding_box(), box.page.mouse
    y = place["y"] + place["height"] / 2
    box.evaluate("box => box.frames = []")
    mouse.move(place["x"] + place["width"] / 2, y)
    mouse.down()
    for share in (0.02, 0.98):
        mouse.move(track["x"] + share * track["width"], y, steps=steps // 2)
    mouse.up()
    return handle


def drag(box):
    """For the benchmark: the pictures that arrive after a drag, and the wait for the last."""
    pull_across(box)
    box.page.wait_for_function(
        "box => performance.now() - Math.max(box.acted, ...box.frames) > 1500 && box.frames.length",
        arg=box.element_handle(),
        polling=50,
    )
    late = box.evaluate("box => box.arrivals.filter(time => time > box.acted).length")
    return late, box.evaluate("box => Math.max(box.acted, ...box.frames) - box.acted")
