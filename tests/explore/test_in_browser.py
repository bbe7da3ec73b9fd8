"""Every control of every widget, in Chromium."""

import pytest
from in_browser import every_widget, pull_across, redraw, show, watch
from playwright.sync_api import expect

import demolib as dl

pytestmark = pytest.mark.slow
EXTREMES = ("Niger", "Qatar", "Monaco", "South Korea")


# A widget whose second picture takes until the test lets it go on.
HELD = """
import ipywidgets, pathlib, time
from demolib.explore.live import live_figure
drawn = []
def draw(left, right, value):
    while drawn and not pathlib.Path("go-on").exists():
        time.sleep(0.05)
    drawn.append(value)
    return f"Picture {len(drawn)} shows {value}."
live_figure(draw, value=ipywidgets.IntSlider(50))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("widgets")


@pytest.fixture(scope="module")
def boxes(browser, folder):
    with every_widget(browser, folder, held=HELD) as boxes:
        yield boxes


def test_a_drag_leaves_no_queue_of_pictures_behind(boxes, folder):
    show(box := boxes["held"])
    handle = pull_across(box)
    handle.press("End")
    expect(handle).to_have_attribute("aria-valuenow", "100.0")
    (folder / "notebooks/go-on").touch()
    # After the first come the picture in the making, and the one for the last position.
    expect(box).to_contain_text("Picture 3 shows 100.")


def to_end(box, handle, end):
    def pull():
        place, mouse = handle.bounding_box(), box.page.mouse
        handle.hover()
        mouse.down()
        mouse.move(place["x"] + (-300 if end == "min" else 300), place["y"])
        mouse.up()

    limit = handle.get_attribute(f"aria-value{end}")
    if handle.get_attribute("aria-valuenow") != limit:
        redraw(box, pull)
        assert handle.get_attribute("aria-valuenow") == limit


def choose(box, menu, label):
    if menu.locator("option:checked").text_content() != label:
        redraw(box, lambda: menu.select_option(label=label))


@pytest.mark.parametrize("name", dl.explore.__all__)
def test_each_control_redraws_at_both_ends_and_for_extreme_countries(boxes, name):
    show(box := boxes[name])
    watch(box)
    assert len(box.locator("img").get_attribute("title")) > 60

    handles, menus = box.locator(".noUi-handle").all(), box.locator("select").all()
    labels = [menu.locator("option").all_text_contents() for menu in menus]
    for menu, options in zip(menus, labels, strict=True):
        for label in (options[-1], options[0]):
            choose(box, menu, label)
    for end, countries in (("min", EXTREMES[:2]), ("max", EXTREMES[2:])):
        for handle in handles if end == "min" else reversed(handles):
            to_end(box, handle, end)
        for menu, options in list(zip(menus, labels, strict=True))[:1]:
            for label in options:
                if label.replace("\xa0", " ") in countries:
                    choose(box, menu, label)
    assert box.page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
