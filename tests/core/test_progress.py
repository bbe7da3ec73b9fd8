import io
import sys

import pytest

import demolib as dl
from demolib.core import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def no_delay(monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_BEFORE_SHOWING", 0)


def test_a_terminal_gets_one_bar_at_a_time(germany, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    runs = dl.forecast(germany, 2025, paths=2, seed=1)
    dl.kin_sensitivity(runs, "mother", 2025, 50)
    assert "Drawing futures" in screen.getvalue() and "Sensitivity runs" in screen.getvalue()
    assert "Counting kin" not in screen.getvalue()
    dl.kin_forecast(runs, "mother", 2025, 50)
    assert "Counting kin" in screen.getvalue()


def test_a_file_gets_none(germany, capsys):
    dl.forecast(germany, 2025, paths=2, seed=1)
    assert capsys.readouterr() == ("", "")
