"""Instant feedback on the exercise sheets."""

from demolib.course.feedback import check, hint

__all__ = ["check", "hint"]
