"""The time that a student's code has used, which is not the time that has passed."""

import time
from contextlib import suppress

import psutil

LONGEST_STEP = 0.5  # seconds between two looks; a longer gap means that the grader was paused
_WAITING = (psutil.STATUS_SLEEPING, psutil.STATUS_IDLE, psutil.STATUS_ZOMBIE)


class Stopwatch:
    """Counts while her processes compute, or wait of their own accord.

    It stands still while they are paused or kept from a core, and while the computer sleeps.
    `watched` is all the time for which the grader has looked on.
    """

    def __init__(self) -> None:
        self.used, self.watched, self._computed, self._last = 0.0, 0.0, 0.0, time.monotonic()

    def is_due(self) -> bool:
        """Whether it is time for another look."""
        return time.monotonic() - self._last >= 0.1

    def look(self, family: list[psutil.Process]) -> None:
        """Add the time since the last look."""
        passed, self._last = time.monotonic() - self._last, time.monotonic()
        self.watched += min(passed, LONGEST_STEP)
        with suppress(psutil.Error):  # one of them has just ended
            computed = sum(sum(process.cpu_times()[:4]) for process in family)
            waiting = all(process.status() in _WAITING for process in family)
            step = max(computed - self._computed, min(passed, LONGEST_STEP) if waiting else 0)
            self.used, self._computed = self.used + min(step, passed), computed
