"""The product as a student meets it: `demolib start`, in Chromium."""

import json
import os
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from playwright.sync_api import expect

from demolib.course.workbook import FRONT_PAGE

pytestmark = pytest.mark.slow

MINUTES = 60_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """What Jupyter records about the server, started under settings that would open it up."""
    home = tmp_path_factory.mktemp("home")
    (home / "config").mkdir()
    careless = {"ServerApp": {"ip": "127.0.0.2"}, "IdentityProvider": {"token": ""}}
    (home / "config" / "jupyter_server_config.json").write_text(json.dumps(careless))
    folders = {f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ("config", "runtime")}
    folders["JUPYTERLAB_WORKSPACES_DIR"] = str(home / "workspaces")
    command = [sys.executable, "-m", "demolib", "start", "my workbook", "--no-browser", "--port=0"]
    log = home / "log.txt"
    with (
        log.open("w") as file,
        subprocess.Popen(
            command, cwd=home, env=os.environ | folders, stdout=file, stderr=file
        ) as process,
    ):
        try:
            deadline = time.monotonic() + 90
            while "http://" not in log.read_text():
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            info = json.loads(next((home / "runtime").glob("jpserver-*.json")).read_text())
            assert f"{info['url']}lab/tree/{FRONT_PAGE}?token={info['token']}" in log.read_text()
            yield info
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def page(server, browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(MINUTES / 2)
    page.goto(f"{server['url']}?token={server['token']}")
    return page


def status(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
            return response.status
    except urllib.error.HTTPError as error:
        with error:
            return error.code


def test_the_server_is_on_loopback_behind_a_token_without_nbgraders_pages(server):
    url, token = server["url"], server["token"]
    assert server["hostname"] == "127.0.0.1"
    assert len(token) > 30
    assert status(f"{url}api/contents") == 403
    assert status(f"{url}api/contents?token={token}") == 200
    for panel in ("formgrader", "formgraders", "assignments", "nbgrader_version"):
        assert status(f"{url}{panel}?token={token}") == 404


def test_the_address_answers_as_soon_as_it_is_printed(tmp_path):
    command = [sys.executable, "-m", "demolib", "start", tmp_path, "--no-browser", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert status(next(line.strip() for line in process.stdout if "http://" in line)) == 200
        finally:
            process.terminate()


def panel(page, file):
    tab = page.get_by_role("tab", name=file)
    tab.click()
    return page.locator(f"[id='{tab.get_attribute('data-id')}']")


def open_from_front_page(page, link, file):
    panel(page, "start_here.ipynb").get_by_role("link", name=link).click()
    notebook = panel(page, file)
    kernel = notebook.locator(".jp-Notebook-ExecutionIndicator")
    expect(kernel).to_have_attribute("data-status", "idle")
    # The indicator also says "idle" before there is a kernel, and cells run then are skipped.
    expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible()
    return notebook


def run_all(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()


def test_it_opens_on_the_front_page_without_teacher_panels(page):
    expect(page.get_by_role("heading", name="demolib: a course")).to_be_visible()
    expect(page.get_by_role("menuitem", name="Kernel")).to_be_visible()
    front = panel(page, "start_here.ipynb")
    page.set_viewport_size({"width": 1280, "height": 620})  # a small laptop
    expect(front.locator("strong", has_text="press Shift+Enter")).to_be_in_viewport()
    expect(front.get_by_role("link", name="lesson 00").first).to_be_in_viewport()
    page.set_viewport_size({"width": 1400, "height": 1000})
    assert page.get_by_role("menuitem", name="Nbgrader").count() == 0
    assert page.locator("[title*=nbgrader i], [data-id*=nbgrader i], .validate-button").count() == 0


def test_lesson_16_runs_and_its_slider_changes_the_figure(page):
    lesson = open_from_front_page(page, "16 Forecasting kinship", "16_forecasting_kinship.ipynb")
    run_all(page)
    expect(lesson.get_by_text("Growth per child by 2070: 1.")).to_be_attached(timeout=3 * MINUTES)
    assert lesson.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

    picture, handle = lesson.locator("img.widget-image"), lesson.locator(".noUi-handle")
    lesson.get_by_role("heading", name="Try it", include_hidden=True).evaluate(
        "e => e.scrollIntoView()"
    )
    picture.scroll_into_view_if_needed()
    expect(lesson.get_by_text("grandchildren of women aged 70.")).to_be_visible()
    before = picture.screenshot()
    handle.drag_to(lesson.locator(".widget-slider .widget-readout"))
    expect(lesson.get_by_text("grandchildren of women aged 100.")).to_be_visible()
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 500
    assert picture.screenshot() != before


def test_a_reopened_lesson_has_the_cure_beside_its_dead_widget(server, page):
    panel(page, "16_forecasting_kinship.ipynb")
    saved = Path(server["root_dir"], "notebooks/16_forecasting_kinship.ipynb")
    with page.expect_response(lambda r: r.request.method == "PUT" and saved.name in r.url):
        page.get_by_role("menuitem", name="File", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Save Notebook", exact=True).click()
    shutil.copy(saved, saved.with_name("tomorrow.ipynb"))  # the same page, with a new kernel
    later = page.context.browser.new_page(viewport={"width": 1400, "height": 1000})
    later.goto(f"{server['url']}doc/tree/notebooks/tomorrow.ipynb?token={server['token']}")
    lesson = later.locator(".jp-NotebookPanel:visible")
    heading = lesson.get_by_role("heading", name="Try it", include_hidden=True)
    heading.evaluate("e => e.scrollIntoView()")
    outputs = lesson.locator(".jp-OutputArea", has_text="Restart Kernel and Run All Cells")
    expect(outputs).to_be_visible()
    expect(outputs).to_contain_text("Error displaying widget")
    later.close()


def type_and_run(page, notebook, old, new):
    notebook.locator(".jp-CodeCell .cm-content", has_text=old).first.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(new)
    page.keyboard.press("Shift+Enter")


def test_a_slip_gets_a_few_lines_and_check_adds_no_second_error(page):
    sheet = open_from_front_page(page, "Sheet 00", "00_sheet.ipynb")
    errors = sheet.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    type_and_run(page, sheet, "town_end = ...", 'town_end = dl.country("Chad")')
    expect(errors).to_contain_text("No cell that imports it has been run")

    sheet.locator(".cm-content", has_text="import demolib as dl").click()
    page.keyboard.press("Shift+Enter")
    type_and_run(page, sheet, "town_end = dl", 'town_end = dl.country("Chad").population["Male"]')
    expect(errors).to_contain_text('Did you mean "male"?')
    assert len(errors.inner_text().splitlines()) <= 12
    page.keyboard.press("Shift+Enter")
    expect(sheet.get_by_text("Your answer cell stopped with an error")).to_be_visible()
    assert errors.count() == 1

    type_and_run(page, sheet, "town_end = dl", "%tb")
    expect(errors).to_contain_text("Traceback (most recent call last)")


def test_its_sheet_gives_instant_feedback(page):
    sheet = open_from_front_page(page, "Sheet 16", "16_sheet.ipynb")
    type_and_run(page, sheet, "mother_alive = ...", "mother_alive = 0.52")
    run_all(page)
    expect(sheet.get_by_text("Task 16.1, right.")).to_be_attached()
    expect(sheet.get_by_text("Task 16.7, not attempted.")).to_be_attached()
