"""Sphinx's settings."""

from demolib import __version__

project = html_title = "demolib"
release = __version__
copyright = "The demolib developers. Text CC BY 4.0, code MIT, UN data CC BY 3.0 IGO"
language = "en"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.githubpages"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes in the reference; quotes stay as in Jupyter
mathjax_path = "mathjax.js"
# The entries of its menu would load files that the book does not have.
mathjax3_config = {"options": {"enableMenu": False}}

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
napoleon_custom_sections = ["Returns"]  # ours are sentences, with no type before them
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_copy_source = False
html_domain_indices = False
