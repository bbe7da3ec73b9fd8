"""Runs inside a notebook's kernel during the tests, to make hidden failures visible."""

import os
import warnings
from functools import cache

import ipywidgets as widgets
from IPython import get_ipython

controls, tracebacks = [], []


def begin(folder):
    """Forget the notebook before, and watch the next."""
    os.chdir(folder)
    widgets.Widget.close_all()
    controls.clear()
    tracebacks.clear()
    watch()
    get_ipython().run_line_magic("reset", "-f")


@cache
def watch():
    """Make warnings errors, and note every widget and every traceback from here on."""
    warnings.simplefilter("error")
    shell, opened = get_ipython(), widgets.Widget.open
    show = shell.showtraceback

    def note_traceback(*arguments, **options):  # `interact` shows an error and carries on
        import traceback

        tracebacks.append(traceback.format_exc())
        show(*arguments, **options)

    def note_widget(widget):
        controls.append(widget)
        opened(widget)

    shell.showtraceback, widgets.Widget.open = note_traceback, note_widget


def move_every_control():
    """Set each control to both ends of its range and back."""
    moved = 0
    for control in list(controls):
        if isinstance(control, widgets.Dropdown | widgets.ToggleButtons | widgets.SelectionSlider):
            name, values = "index", [0, len(control.options) - 1]
        elif isinstance(control, widgets.IntRangeSlider | widgets.FloatRangeSlider):
            low, high = control.min, control.max
            name, values = "value", [(low, low), (low, high), (high, high)]
        elif isinstance(control, widgets.IntSlider | widgets.FloatSlider):
            name, values = "value", [control.min, control.max]
        elif isinstance(control, widgets.Checkbox):
            name, values = "value", [not control.value]
        else:
            continue
        for value in [*values, getattr(control, name)]:
            setattr(control, name, value)
        moved += 1
    assert not tracebacks, "\n".join(tracebacks)
    print(moved)
