import re

import pytest

from demolib.explore.cohort_fertility import postponement


def reported(delay, duration, given_up):
    """r, the TFR and the adjusted TFR halfway, and the first and the last cohort's children."""
    row, _, caption = postponement().children
    for control, value in zip(row.children, (delay, duration, given_up), strict=True):
        control.value = value
    return [float(number) for number in re.findall(r"-?\d\.\d\d", caption.value)]


@pytest.mark.parametrize(("delay", "duration"), [(4, 20), (6, 10), (-3, 10), (0, 40), (2.5, 10)])
def test_timing_moves_the_tfr_and_nothing_else(delay, duration):
    r = delay / duration
    assert reported(delay, duration, 0) == pytest.approx([r, 2 * (1 - r), 2, 2, 2])


def test_births_given_up_show_in_all_three_measures():
    # Halfway, 20% of the two children are gone, and postponement hides a quarter of the rest.
    assert reported(5, 20, 40) == pytest.approx([0.25, 1.2, 1.6, 2, 1.2])
