"""Instant feedback on the exercise sheets."""

from demolib.course.feedback import check, hint
from demolib.course.overview import progress
from demolib.course.own_tasks import add_task

__all__ = ["add_task", "check", "hint", "progress"]
