import pytest

import demolib as dl


def set_to(widget, **values):
    row, picture, caption = widget.children
    controls = dict(zip(("name", "percent", "step", "bars"), row.children, strict=True))
    for name, value in values.items():
        controls[name].value = value
    return picture.value, caption.value


@pytest.mark.parametrize(("percent", "step"), [(0, 5), (30, 5), (45, 10)])
def test_the_heaping_widget_agrees_with_a_count_by_hand(percent, step):
    true = dl.example("denmark_population").loc[1971].sum(axis=1).to_dict()
    said = dict(true)
    for age in range(18, 93):
        nearest = min(range(100, 0, -step), key=lambda round_age: abs(round_age - age))
        said[age] -= true[age] * percent / 100
        said[nearest] += true[age] * percent / 100
    whipple = 500 * sum(said[x] for x in range(25, 61, 5)) / sum(said[x] for x in range(23, 63))
    counted = [x for start in range(10, 20) for x in range(start, start + 70)]
    blended = [sum(said[x] for x in counted if x % 10 == digit) for digit in range(10)]
    myers = sum(abs(100 * count / sum(blended) - 10) for count in blended) / 2

    _, caption = set_to(dl.explore.heaping(), percent=percent, step=step)
    assert f"index is {whipple:.1f} (" in caption
    assert f"index is {myers:.1f}. " in caption
    assert "simulated" in caption


@pytest.mark.parametrize("country", ["Niger", "Qatar", "Monaco", "South Korea"])
def test_total_heaping_gives_500_anywhere(country):
    widget = dl.explore.heaping(country)
    assert "(very accurate)" in set_to(widget)[1]
    for step in (5, 10):
        _, caption = set_to(widget, percent=100, step=step)
        assert "500.0 (too rough)" in caption
        assert f"{country} in 2020, smoothed" in caption


def test_grouping_changes_the_picture_of_heaping_but_not_the_index():
    widget = dl.explore.heaping()
    picture, caption = set_to(widget, percent=30)
    for bars in widget.children[0].children[3].options[1:]:
        grouped, same = set_to(widget, bars=bars)
        assert grouped != picture
        assert same == caption
