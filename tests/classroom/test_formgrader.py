"""Marking a written answer in Chromium, and the task that the manual shows how to write."""

import re
import subprocess
import sys

import nbformat
from helpers import ROOT
from lecturer import Work, demolib, feedback, grades, new_course
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect


def test_a_mark_typed_into_the_formgrader_reaches_the_grades(tmp_path, flags, browser):
    course = new_course(tmp_path, ["007"], "A1")
    work = Work(course, "007", "A1")
    work["why"]["source"] = "Hm. <script>document.title = 'obeyed'</script>"
    work.hand_in()
    demolib("grade", course, *flags)

    command = [sys.executable, "-m", "demolib", "mark", course, "--no-browser", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = next(line.strip() for line in server.stdout if "http://127.0.0.1" in line)
            page = browser.new_page()
            page.route(re.compile("^https:"), lambda request: request.abort())
            page.goto(url)
            expect(page.get_by_role("row").last).to_have_text(re.compile(r"A1\s*None\s*1\s*5 / 9"))
            refusal = page.evaluate(
                """fetch("api/submission/A1/007/autograde", {method: "POST", headers:
                {"X-XSRFToken": document.cookie.match(/_xsrf=([^;]*)/)[1]}}).then(r => r.text())"""
            )
            assert "Use demolib assign and demolib grade" in refusal
            for link in ("A1", "A1_sheet", "Submission #1"):
                page.get_by_role("link", name=link, exact=True).click()
            page.wait_for_load_state("networkidle")
            expect(page.get_by_text("Because of the zebras")).to_be_visible()
            assert page.title() != "obeyed"
            with page.expect_response(lambda response: response.request.method == "PUT"):
                page.locator("#why").fill("3")
                page.locator("#why").press("Tab")
        finally:
            server.terminate()
    demolib("grade", course, *flags)
    row = grades(course)["007", "A1"]
    assert (row["status"], row["score"]) == ("graded", "8")


def test_the_manuals_task_can_be_added_to_a_bundled_sheet(tmp_path, flags):
    course = new_course(tmp_path, ["a"], "07")
    manual = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    worked = nbformat.read(course / "solutions/07/07_sheet.ipynb", 4)
    for kind, text in re.findall(r"```(markdown|python)\n(.*?)\n```", manual, re.DOTALL):
        worked.cells.append((new_code_cell if kind == "python" else new_markdown_cell)(text))
    nbformat.write(worked, course / "solutions/07/07_sheet.ipynb")
    demolib("assign", course)
    Work(course, "a", "07").hand_in()
    demolib("grade", course, *flags)
    assert "A.1 Men per 100 women <span>2 of 2" in feedback(course, "a", "07")
