"""Runs when a kernel starts, so that errors are short even before a notebook's imports have run."""

with __import__("contextlib").suppress(ImportError):  # this leaves no name in her notebook
    __import__("demolib.course")

# In a browser, each new kernel would report in red that Matplotlib is listing its fonts.
__import__("logging").getLogger("matplotlib.font_manager").setLevel("ERROR")
