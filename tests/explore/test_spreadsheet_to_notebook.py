import re

import pytest

import demolib as dl


@pytest.mark.parametrize(
    ("months", "workers", "lived", "june", "verdict"),
    [
        # 760 survivors live the whole year, and the 240 others until the middle of their months.
        ((1, 12), 0, 760 + 120, 880, "Both stand-ins are right"),
        ((1, 1), 0, 760 + 10, 760, "Both stand-ins miss"),
        ((12, 12), 0, 760 + 230, 1000, "Both stand-ins miss"),
        ((6, 7), 0, 760 + 120, 880, "Both stand-ins are right"),
        ((4, 7), 0, 760 + 100, 820, "Both stand-ins miss"),
        # A worker stays for a quarter of the year.
        ((1, 12), 800, 760 + 120 + 200, 1680, "Both stand-ins miss"),
        ((1, 2), 400, 760 + 20 + 100, 1160, "One stand-in misses"),
    ],
)
def test_the_rates_agree_with_those_worked_by_hand(months, workers, lived, june, verdict):
    row, picture, caption = dl.explore.person_years().children
    controls = {control.description: control for control in row.children}
    controls["Deaths in months"].value, controls["Summer workers"].value = months, workers
    rates = [int(rate) for rate in re.findall(r"(?:is|gives) (\d+)", caption.value)]
    assert rates == [round(240_000 / years) for years in (lived, 880, june)]
    assert verdict in picture.tooltip
