import re

import pytest
from helpers import ROOT

import demolib as dl

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_public_name_is_in_the_manual():
    manual = "".join(
        (ROOT / "docs" / name).read_text("utf-8") for name in ("reference.md", "library.md")
    )
    names = [*dl.__all__, *dl.plot.__all__, *dl.explore.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(]", manual)] == []


def test_every_function_in_the_glossary_exists():
    glossary = (ROOT / "notebooks" / "glossary.ipynb").read_text("utf-8")
    named = re.findall(r"`dl\.(plot\.)?(\w+)`", glossary)
    assert len(named) > 40
    assert [name for part, name in named if name not in (dl.plot if part else dl).__all__] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
