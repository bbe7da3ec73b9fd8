"""`demolib book`: its guards, and a book of two lessons in Chromium."""

import json
import sys
import tempfile
from contextlib import closing
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner
from helpers import ROOT
from in_lite import served
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from demolib.cli import main
from demolib.core.saving import write_whole
from demolib.course.workbook import FRONT_PAGE, originals
from demolib.publish import build, contents, pages, reference
from demolib.publish.replace_site import RECORD, publish

LIFE_TABLE = "notebooks/07_life_table.ipynb"
QUICK = ["notebooks/03_standardisation.ipynb", LIFE_TABLE, contents.GLOSSARY]


def fill(folder, files):
    for name, text in files.items():
        write_whole(folder / name, text.encode())
    return folder


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def refusal(folder):
    result = CliRunner().invoke(main, ["book", str(folder)])
    assert result.exit_code == 1
    return result.output


@pytest.fixture
def earlier(tmp_path):
    publish(fill(tmp_path / "first", {"index.html": "old", "gone/a.html": "old"}), tmp_path / "b")
    return fill(tmp_path / "b", {"slides/week1.pdf": "mine"})


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"thesis.tex": "mine"}, "no earlier book"),
        ({RECORD: "damaged"}, "no earlier book"),
        ({RECORD: json.dumps({"format": 2})}, "newer demolib"),
        ({RECORD: json.dumps({"format": 1, "files": ["../thesis.tex"]})}, "outside"),
    ],
)
def test_a_folder_that_is_no_book_is_refused(tmp_path, files, message):
    assert message in refusal(fill(tmp_path, files))
    assert held(tmp_path) == files


def test_without_sphinx_it_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "furo", None)
    assert 'pip install ".[book]"' in refusal(tmp_path)


def test_a_new_book_replaces_the_old_one_and_keeps_added_files(tmp_path, earlier):
    publish(fill(tmp_path / "second", {"index.html": "new"}), earlier)
    assert held(earlier).keys() == {RECORD, "index.html", "slides/week1.pdf"}
    assert held(earlier)["index.html"] == "new" and not (earlier / "gone").exists()
    with pytest.raises(ValueError, match="week1.pdf"):
        publish(fill(tmp_path / "third", {"slides/week1.pdf": "new"}), earlier)
    assert held(earlier)["slides/week1.pdf"] == "mine"


@pytest.mark.parametrize("step", range(4))
def test_an_interrupted_swap_is_undone(tmp_path, earlier, monkeypatch, step):
    before, rename, steps = held(earlier), Path.rename, iter(range(99))

    def interrupted(source, target):
        if next(steps) == step:
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(fill(tmp_path / "second", {"index.html": "new", "z.html": "new"}), earlier)
    assert held(earlier) == before


def test_a_failing_lesson_is_named_and_leaves_the_old_book(earlier, monkeypatch):
    before, broken = held(earlier), new_notebook(cells=[new_code_cell("1 / 0")])
    monkeypatch.setattr(contents, "read_notebooks", lambda _: {LIFE_TABLE: broken})
    message = refusal(earlier)
    assert LIFE_TABLE in message and "ZeroDivisionError" in message
    assert held(earlier) == before


def test_a_new_notebook_becomes_an_appendix(monkeypatch):
    found = originals() | {"notebooks/new.ipynb": originals()[contents.GLOSSARY]}
    monkeypatch.setattr(contents, "originals", lambda: found)
    notebooks = contents.read_notebooks()
    assert "notebooks/new.md" in contents.navigation(notebooks).partition("Appendices")[2]
    assert not any(name.startswith("solutions") for name in notebooks)
    front = " ".join(cell.source for cell in notebooks[FRONT_PAGE].cells)
    assert "CC BY" in front and "Sheet 16" in front
    assert not any(text in front for text in ("Shift+Enter", "progress()", "solutions/"))


def test_links_lead_to_pages_or_become_text():
    text = "[a](start_here.ipynb#The-countries) [b](x.xlsx) `f[c](d)` [e](https://e.example)"
    expected = "[a](<../index.md#the-countries>) b `f[c](d)` [e](https://e.example)"
    assert pages.relink(text, LIFE_TABLE, [FRONT_PAGE]) == expected


def check_pages(book):
    """No dead link, no picture without a text, no trace of the run or of this computer."""
    soups = {p: BeautifulSoup(p.read_text("utf-8"), "html.parser") for p in book.rglob("*.html")}
    ids = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in soups.items()}
    for path, soup in soups.items():
        for tag in soup.select("[href], [src]"):
            url = urlsplit(tag.get("href", tag.get("src")))
            if url.scheme:
                assert tag.name == "a" and url.scheme == "https", (path, tag)
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file() and book in target.parents, (path, tag)
            assert not url.fragment or unquote(url.fragment) in ids[target], (path, tag)
        assert all(len(image.get("alt", "")) > 30 for image in soup.select("img")), path
    for path in (*soups, book / "searchindex.js"):
        text = path.read_text("utf-8")
        for trace in (f"{ROOT}/", f"{sys.prefix}/", f"{tempfile.gettempdir()}/", " gone, 0", " 0x"):
            assert trace not in text, (path, trace)
    for module in reference.TITLES:
        listed = ids[book / "api" / f"{module.rpartition('.')[2]}.html"]
        assert {f"{module}.{name}" for name in import_module(module).__all__} <= listed


@pytest.mark.slow
def test_the_book_works_offline_from_a_folder_and_under_a_sub_path(tmp_path, browser):
    book = tmp_path.resolve() / "teaching" / "my book"
    assert build.build_book(book, only=QUICK) == []
    check_pages(book)
    with served(tmp_path) as (address, _):
        for site in (book.as_uri(), f"{address}/teaching/my%20book"):
            with closing(browser.new_page(viewport={"width": 1400, "height": 1000})) as page:
                read(page, site)


def read(page, site):
    outside, missing = [], []
    page.route(
        lambda url: not url.startswith(f"{site}/"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    page.on("response", lambda response: response.status >= 400 and missing.append(response.url))
    page.goto(f"{site}/index.html")
    page.locator(".sidebar-search").fill("perinatal")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="07 The life table").first.click()

    page.wait_for_function("window.MathJax?.startup?.promise")
    page.evaluate("MathJax.startup.promise.then(() => null)")
    assert page.locator(".math mjx-container > svg").count() == page.locator(".math").count() > 20
    assert page.locator("[data-mjx-error]").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 300)")
    still = page.locator(".still")
    for text in ("Country: India", "In Jupyter it moves"):
        expect(still).to_contain_text(text)
    answer = page.locator("details", has_text="What you should").locator("p").first
    expect(answer).to_be_hidden()
    page.get_by_text("What you should have found").click()
    expect(answer).to_be_visible()

    page.locator(".sidebar-tree").get_by_role("link", name="Glossary").click()
    expect(page.locator("h1")).to_contain_text("Glossary")
    assert outside == [] and [url for url in missing if "favicon" not in url] == []
