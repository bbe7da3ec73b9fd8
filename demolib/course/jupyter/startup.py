"""Runs when a kernel starts, so that errors are short even before a notebook's imports have run."""

with __import__("contextlib").suppress(ImportError):  # this leaves no name in her notebook
    __import__("demolib.course")
