"""Instant feedback in the lessons and sheets. In a notebook, importing it shortens errors."""

from demolib.course.feedback import check, hint
from demolib.course.overview import progress
from demolib.course.own_tasks import add_task
from demolib.course.slips.watch import short_errors

__all__ = ["add_task", "check", "hint", "progress", "short_errors"]

short_errors()
