"""Sphinx's settings. layout.py runs it on notebooks that have their outputs and no solutions."""

project = "Bayesian linear regression"
language = "en_GB"
extensions = ["myst_nb", "sphinx_copybutton", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
templates_path = ["."]
suppress_warnings = ["myst.header", "mystnb.unknown_mime_type", "ref.python"]

# Markdown as Jupyter reads it. finishing.py sees to the links and the formulas.
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_disable_syntax = ["myst_block_break", "myst_line_comment", "myst_role", "myst_target"]
myst_dmath_allow_labels = False
myst_dmath_double_inline = True
myst_all_links_external = True
myst_update_mathjax = False
smartquotes_action = "qD"
nb_execution_mode = "off"
nb_render_markdown_format = "myst"

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

copybutton_selector = "div.highlight-ipython3 pre, div.highlight-python pre, div.doctest pre"
copybutton_exclude = ".gp, .go"

html_theme = "sphinx_book_theme"
html_title = project
html_context = {"default_mode": "auto"}
html_copy_source = False
html_show_copyright = False
html_show_sourcelink = False
html_use_index = False
html_domain_indices = False
html_theme_options = {
    "back_to_top_button": False,
    "footer_content_items": [],
    "search_bar_text": "Search the book",
    "toc_title": "On this page",
    "use_download_button": False,
    "use_fullscreen_button": False,
}
