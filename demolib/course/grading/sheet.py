"""Users' copies of nbgrader_config.py import these two names from here."""

from demolib.classroom.sheet import CODE_STUB, TEXT_STUB

__all__ = ["CODE_STUB", "TEXT_STUB"]
